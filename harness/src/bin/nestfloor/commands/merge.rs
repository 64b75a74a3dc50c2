//! `nestfloor merge`.

use std::cell::OnceCell;
use std::path::PathBuf;

use clap::Args;
use nestfloor_harness::Error;
use nestfloor_harness::merge::{self, Merged};

use crate::pictures::Pictures;
use crate::session::Session;
use crate::{Ending, charts};

#[derive(Args)]
#[command(after_help = "\
Example:
  nestfloor compare 'floor(pi*n)' --n 1..1e6 --shard 1/2 --json --output part1.json
  nestfloor compare 'floor(pi*n)' --n 1..1e6 --shard 2/2 --json --output part2.json
  nestfloor merge part1.json part2.json")]
pub struct Arguments {
    /// The JSON results of all the shards of one run, in any order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    pictures: Pictures,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        self.pictures.check(session)?;
        // A pipe cannot be read twice, so its text is kept.
        let kept = vec![OnceCell::new(); self.files.len()];
        let read = |index: usize| {
            let path = &self.files[index];
            let file = kept[index].get().cloned().map_or_else(|| session.text_file(path), Ok)?;
            Ok(if path.is_file() { file } else { kept[index].get_or_init(|| file).clone() })
        };
        match merge::merge(self.files.len(), read)? {
            Merged::Comparison(result) => self.pictures.show(session, &*result, charts::compare),
            Merged::Distribution(result) => self.pictures.show(session, &*result, charts::dist),
            Merged::Sum(_) if self.pictures.are_wanted() => {
                Err(Error::input("a sum has no plot or page"))
            }
            Merged::Sum(result) => session.show(&*result),
            _ => Err(Error::input("this command cannot show that result")),
        }
    }
}
