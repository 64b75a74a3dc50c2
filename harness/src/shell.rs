//! Commands for users to paste.

/// A `nestfloor` command, with each word quoted for a POSIX shell.
pub fn command<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    words.into_iter().fold("nestfloor".to_owned(), |line, word| format!("{line} {}", quoted(word)))
}

/// `shlex` would do, but it breaks a quoted formula at each `^`.
pub(crate) fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "+-./:,_=@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_shell_reads_back_the_same_words() {
        let words = ["nestfloor", "--n", "", "n^2*pi", "it's $HOME; `id` \"x\" \\ ~ #", "⌊n⌋"];
        assert_eq!(shlex::split(&super::command(words[1..].iter().copied())).unwrap(), words);
    }
}
