//! Lets a list of constants hold negative ones, such as `-5/2`, with flags after them.

use std::ffi::OsString;

/// Marks a constant of `identity` or `survey` that starts with a minus sign. No argument can hold this character.
const SHIELD: char = '\0';

/// The command line, with a [`SHIELD`] before each constant of a list, such as `-5/2`.
///
/// clap can let a list take such words only by letting it take every later flag as well.
pub fn with_signs_shielded(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words: Vec<OsString> = words.collect();
    let Some(command) = words.iter().position(|word| word == "identity" || word == "survey") else {
        return words;
    };
    let cli = <crate::command::Cli as clap::CommandFactory>::command();
    let own =
        cli.find_subcommand(&words[command]).into_iter().flat_map(clap::Command::get_arguments);
    let with_values =
        cli.get_arguments().chain(own).filter(|flag| flag.get_action().takes_values());
    let flags: Vec<String> =
        with_values.filter_map(|flag| Some(format!("--{}", flag.get_long()?))).collect();
    for index in command + 1..words.len() {
        let is_a_value = flags.iter().any(|flag| words[index - 1] == **flag);
        let word = words[index].to_str().unwrap_or_default();
        if word.starts_with('-')
            && !word.starts_with("--")
            && !["-", "-h"].contains(&word)
            && !is_a_value
        {
            words[index] = format!("{SHIELD}{word}").into();
        }
    }
    words
}

/// A constant as it was typed.
pub fn unshielded(word: &str) -> &str {
    word.trim_start_matches(SHIELD)
}
