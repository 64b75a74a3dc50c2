//! `nestfloor fix`.

use crate::fix::{self, Fix, Guarantee};
use crate::read::Language;
use crate::{Error, Subject};
use clap::Args;

use crate::command::Ending;
use crate::command::arguments::Seconds;
use crate::command::render::{Page, Report, Table, figures};
use crate::command::session::Session;
use crate::command::terms::Terms;

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor fix 'int(price * 100)' --from python --for price=0..200:0.01
  nestfloor fix 'floor(sqrt(n))' --n 0..2^64-1 --lang c
  nestfloor fix 'floor(nest(pi*n,2))' --n 1..1e8 --lang rust")]
pub struct Arguments {
    #[command(flatten)]
    terms: Terms,
    /// The language of the printed function: c, rust, python or js [default: that of the code, or else rust]
    #[arg(long, visible_alias = "language", value_name = "LANGUAGE")]
    lang: Option<Language>,
    #[command(flatten)]
    seconds: Seconds,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        let (program, _) = self.terms.program(session)?;
        if session.fma {
            session.show_notes(&[
                "--fma changes nothing: the function is written so that its language fuses no step"
                    .to_owned(),
            ]);
        }
        let language = self.lang.unwrap_or_else(|| fix::default_language(&Subject::new(&program)));
        session.show(&fix::run(&program, language, self.seconds.effort())?)
    }
}

pub fn method(fix: &Fix) -> String {
    format!("Method: {}.", fix.method.description())
}

pub fn guarantee(fix: &Fix) -> String {
    let proviso = fix.assumption.as_ref().map(|assumption| format!(", if {assumption}"));
    let guarantee = match fix.guarantee {
        Guarantee::Checked => "Checked to be exact on every input",
        _ => "Proved exact on every input",
    };
    format!("{guarantee}{}.", proviso.unwrap_or_default())
}

impl Report for Fix {
    const COMMAND: &'static str = "fix";

    fn page(&self) -> Page {
        figures::heading("", &self.scope)
            .verbatim(&self.code)
            .text(method(self))
            .verdict(guarantee(self))
    }

    fn data(&self) -> Table {
        let row = [self.lang.flag(), self.method.name(), self.guarantee.name(), &self.code]
            .map(String::from);
        Table::new(["lang", "method", "guarantee", "code"], [row])
    }
}
