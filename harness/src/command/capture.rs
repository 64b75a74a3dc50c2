//! Keeps a command's result in memory, for a program that calls it.

use std::cell::RefCell;
use std::io::Write;

use clap::{CommandFactory, Parser};
use nestfloor::Range;

use super::render::{self, Article, Page, Report};
use super::session::{Format, Session};
use super::{Cli, Ending, signs};
use crate::Error;

/// The most terms of a listing. Each takes some hundreds of bytes once a caller has parsed it.
const MOST_TERMS: u32 = 1_000_000;
/// The most bits in those together.
const MOST_BITS: u64 = 1 << 30;

/// A command's result, in each of its forms.
#[derive(Default)]
pub struct Capture {
    pub(super) notes: Vec<String>,
    page: Page,
    json: Vec<u8>,
    status: u8,
    /// Makes its HTML report, whose plots can take longer than the result did.
    pub(super) compose: Option<Box<dyn Fn() -> Article + Send + Sync>>,
}

impl Capture {
    /// Runs the command of `words` in rayon's current pool. It prints nothing.
    pub fn run(words: Vec<String>) -> Result<Self, Error> {
        refuse_unknown_flags(&words)?;
        let line = ["nestfloor"].into_iter().chain(words.iter().map(String::as_str));
        let cli = Cli::try_parse_from(signs::with_signs_shielded(line.map(Into::into))).map_err(
            |error| {
                // What follows the first paragraph is about the shell's usage.
                let text = error.to_string();
                Error::input(
                    text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: "),
                )
            },
        )?;
        if cli.globals.choose_output_or_threads() {
            return Err(Error::input(
                "json, csv and output are for the shell: the result holds each form",
            ));
        }
        let mut session = Session::new(cli.globals, words)?;
        session.capture = Some(RefCell::default());
        let status = cli.command.run(&session)?.status();
        Ok(Self { status, ..session.capture.unwrap_or_default().into_inner() })
    }

    pub(super) fn keep<R: Report>(&mut self, report: &R) -> Result<Ending, Error> {
        self.page = report.page();
        render::json(R::COMMAND, report, &mut self.json)?;
        Ok(report.ending())
    }

    /// Keeps what `list` writes of the terms of `range`, which have about so many `bits`.
    pub(super) fn keep_listing(
        &mut self,
        range: &Range,
        bits: u32,
        list: impl Fn(Format, &mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if range.count() > MOST_TERMS || range.count() * bits > MOST_BITS {
            return Err(Error::input(format!(
                "the limit on a listing in memory is {MOST_TERMS} terms, and {} MiB: use `terms`, or `nestfloor seq --output`",
                MOST_BITS >> 23
            )));
        }
        let mut text = Vec::new();
        list(Format::Json, &mut self.json).and_then(|()| list(Format::Text, &mut text))?;
        self.page = Page::default().verbatim(String::from_utf8_lossy(&text).trim_end());
        Ok(())
    }

    /// What the command writes with `--json`.
    pub fn json(&self) -> String {
        String::from_utf8_lossy(&self.json).into_owned()
    }

    /// What it writes without.
    pub fn text(&self) -> Result<String, Error> {
        written(|out| render::text(&self.page, false, out))
    }

    /// The result and its plots, as a part of a page.
    pub fn html(&self) -> Result<String, Error> {
        let plain = || Article::new(self.page.clone());
        let article = self.compose.as_ref().map_or_else(plain, |compose| compose());
        written(|out| render::html_part(&article, out))
    }

    /// What it says on standard error.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Its exit status.
    pub fn status(&self) -> u8 {
        self.status
    }
}

/// clap would take an unknown flag for a formula that starts with a minus sign.
fn refuse_unknown_flags(words: &[String]) -> Result<(), Error> {
    let cli = Cli::command();
    let Some(command) = words.first().and_then(|name| cli.find_subcommand(name)) else {
        return Ok(());
    };
    let flags = command.get_arguments().chain(cli.get_arguments());
    let known: Vec<&str> =
        flags.filter_map(clap::Arg::get_long_and_visible_aliases).flatten().collect();
    let given = words[1..].iter().take_while(|word| *word != "--");
    let mut names = given.filter_map(|word| word.strip_prefix("--")?.split('=').next());
    names.find(|name| !known.contains(name)).map_or(Ok(()), |name| {
        Err(Error::input(format!(
            "`{0}` has no option `{name}`: see `nestfloor {0} --help`",
            words[0]
        )))
    })
}

fn written(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
