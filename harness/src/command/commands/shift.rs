//! `nestfloor shift`.

use crate::Error;
use crate::linear::{self, Constants, Language};
use clap::{Args, ValueEnum};
use nestfloor::Range;
use nestfloor::linear::Shift;
use nestfloor::reference::parse_integer;

use crate::command::render::figures::or;
use crate::command::render::{Page, Report, Table};
use crate::command::session::Session;
use crate::command::{Ending, arguments};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor shift 'floor(n*log10(2))' --n -1650..1650
  nestfloor shift 'floor(n/3600)' --check 1193047,0,32 --lang c")]
pub struct Arguments {
    /// A linear floor, such as 'floor(n*log10(2))'
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The values of n on which it must be exact, both ends included
    #[arg(
        long = "n",
        value_name = "A..B",
        allow_hyphen_values = true,
        required_unless_present = "check"
    )]
    range: Option<Range>,
    /// Find where (n*M + A) >> S is exact; exit 1 unless that covers --n, or 0
    #[arg(long, value_name = "M,A,S", allow_hyphen_values = true, value_parser = constants)]
    check: Option<Shift>,
    /// The language of the printed function
    #[arg(long, visible_alias = "language", value_enum, default_value = "rust")]
    lang: LanguageName,
}

#[derive(Clone, Copy, ValueEnum)]
enum LanguageName {
    Rust,
    C,
}

fn constants(text: &str) -> Result<Shift, String> {
    let numbers = text
        .split(',')
        .map(parse_integer)
        .collect::<Result<Vec<_>, _>>()
        .map_err(|error| error.to_string())?;
    let Ok([multiplier, addend, shift]) = <[_; 3]>::try_from(numbers) else {
        return Err("give a multiplier, an addend and a shift, as in 77,0,8".to_owned());
    };
    let shift = shift.to_u32().ok_or("the shift must be from 0 to 16384")?;
    Shift::new(multiplier, addend, shift)
        .map_err(|_| "the limit on the shift and on each constant is 16384 bits".to_owned())
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        let first = self.range.as_ref().map_or(0.into(), |range| range.first().clone());
        let program = session.program(&arguments::formula(&self.formula)?, &first)?;
        let language = match self.lang {
            LanguageName::Rust => Language::Rust,
            LanguageName::C => Language::C,
        };
        session.show(&linear::shift(&program, self.range.as_ref(), self.check, language)?)
    }
}

impl Report for Constants {
    const COMMAND: &'static str = "shift";

    fn page(&self) -> Page {
        let sign = if self.addend < 0 { '-' } else { '+' };
        let expression = format!(
            "(n*{} {sign} {}) >> {}",
            self.multiplier,
            self.addend.clone().abs(),
            self.shift
        );
        let interval = match (&self.exact_from, &self.exact_to) {
            (Some(from), Some(to)) if from.number() > to.number() => {
                format!("is wrong at n = {to}")
            }
            (Some(from), Some(to)) => format!("is exact for n = {from}..{to}, and no further"),
            (Some(from), None) => format!("is exact for every n from {from} up"),
            (None, Some(to)) => format!("is exact for every n up to {to}"),
            (None, None) => "is exact for every n".to_owned(),
        };
        let width = self.product_bits.zip(self.code_range.as_ref()).map(|(bits, range)| {
            let kind = if self.signed == Some(true) { "with the sign" } else { "unsigned" };
            let no_code = if self.code.is_none() {
                " No function is printed, as n or a result passes 128 bits."
            } else {
                ""
            };
            format!("For n = {range} the product needs {bits} bits, {kind}.{no_code}")
        });
        let short = (!self.exact && self.code_range.is_some())
            .then_some("That does not cover the range asked for.");
        let page = Page::default()
            .text(&self.formula)
            .texts(self.floor.as_ref().map(|floor| format!("The constants are for its {floor}.")))
            .verdict(format!("{expression} {interval}."))
            .texts(short)
            .texts(width);
        self.code.iter().fold(page, Page::verbatim)
    }

    fn data(&self) -> Table {
        let row = [
            self.multiplier.to_string(),
            self.addend.to_string(),
            self.shift.to_string(),
            or(self.exact_from.as_ref(), ""),
            or(self.exact_to.as_ref(), ""),
            or(self.product_bits, ""),
        ];
        Table::new(
            ["multiplier", "addend", "shift", "exact_from", "exact_to", "product_bits"],
            [row],
        )
    }

    fn ending(&self) -> Ending {
        if self.exact { Ending::Done } else { Ending::CheckFailed }
    }
}
