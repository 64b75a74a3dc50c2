//! Any text, in any language or notation, either gives an error within it or is a program. That runs as written,
//! and its meaning prints as a formula that parses to itself.

#![no_main]

use nestfloor::Formula;
use nestfloor::backends::Written;
use nestfloor_fuzz::{assert_kernel_follows_steps, with_n_and_x};
use nestfloor_harness::read::{self, Language, Origin, ReadError};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let languages = Language::ALL.iter().copied().map(Origin::Code);
    let notations = Origin::NOTATIONS.iter().copied().map(Origin::Formula);
    for from in languages.chain(notations).map(Some).chain([None]) {
        match read::text(text, from, with_n_and_x(["-1..2", "0.29..0.3:0.01"])) {
            Ok(read::Reading { program, .. }) => {
                assert_kernel_follows_steps(&program, &Written::NEW);
                let meaning = program.formula();
                let again = Formula::parse_with(&meaning.to_string(), &["n", "x"]);
                assert_eq!(
                    again.expect("a printed formula parses").to_string(),
                    meaning.to_string()
                );
            }
            Err(ReadError::Refused { ref place, .. } | ReadError::Unbound { ref place, .. }) => {
                let line = text.split('\n').nth(place.line - 1).expect("a line of the text");
                assert!((1..=line.chars().count() + 1).contains(&place.column), "{place:?}");
                assert!(
                    text.contains(&place.text) && place.underlined().contains('^'),
                    "{place:?}"
                );
            }
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
});
