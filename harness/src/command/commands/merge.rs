//! `nestfloor merge`.

use std::path::PathBuf;

use crate::Error;
use crate::diagnosis::Diagnosis;
use crate::merge::{self, Merged};
use clap::Args;

use crate::command::pictures::{Extent, Pictures};
use crate::command::session::Session;
use crate::command::shard_files::ShardFiles;
use crate::command::{Ending, articles};

#[derive(Args)]
#[command(after_help = "\
Example:
  nestfloor compare 'floor(pi*n)' --n 1..1e6 --shard 1/2 --json --output part1.json
  nestfloor compare 'floor(pi*n)' --n 1..1e6 --shard 2/2 --json --output part2.json
  nestfloor merge part1.json part2.json")]
pub struct Arguments {
    /// The JSON results of all the shards of one run, in any order. A folder stands for the .json files
    /// in it, and @LIST for --list LIST
    #[arg(value_name = "FILE", required_unless_present = "list")]
    files: Vec<PathBuf>,
    /// Take the names of files or folders from this file, one on a line; - is standard input
    #[arg(long, value_name = "LIST")]
    list: Vec<PathBuf>,
    #[command(flatten)]
    pictures: Pictures,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        self.pictures.check(session)?;
        let mut files = ShardFiles::new(session);
        self.files.iter().try_for_each(|word| files.add_argument(word))?;
        self.list.iter().try_for_each(|list| files.add_list(list))?;
        match merge::merge(files.count(), |index| files.read(index))? {
            Merged::Comparison(result) => {
                self.pictures.show_by_extent(session, *result, |result, extent| {
                    let diagnosis = (extent == Extent::Whole).then(|| Diagnosis::of_stored(result));
                    articles::compare(result, None, diagnosis.flatten().as_ref())
                })
            }
            Merged::Distribution(result) => self.pictures.show(session, *result, articles::dist),
            Merged::Sum(_) if self.pictures.are_wanted() => {
                Err(Error::input("a sum has no plot or page"))
            }
            Merged::Sum(result) => session.show(&*result),
        }
    }
}
