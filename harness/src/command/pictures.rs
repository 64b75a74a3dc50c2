//! `--plot` and `--html`.

use std::path::PathBuf;

use crate::{Error, shell};
use clap::Args;
use sysinfo::{CpuRefreshKind, RefreshKind, System};

use crate::command::Ending;
use crate::command::output::Target;
use crate::command::render::chart::{self, Width};
use crate::command::render::figures::counted;
use crate::command::render::{self, Article, Provenance, Report};
use crate::command::session::Session;

#[derive(Args)]
pub struct Pictures {
    /// Draw the plots in an SVG file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Write a self-contained page with the result, its plots, the command and the hardware
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

/// How much of an [`Article`] will be shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Plots,
    Whole,
}

impl Pictures {
    /// Fails now, and not after a long run, if a file cannot be written.
    pub fn check(&self, session: &Session) -> Result<(), Error> {
        let other_image = |path: &&PathBuf| {
            path.extension().is_some_and(|kind| !kind.eq_ignore_ascii_case("svg"))
        };
        if let Some(path) = self.plot.as_ref().filter(other_image) {
            return Err(Error::input(format!(
                "--plot writes SVG, so {} should end in .svg",
                path.display()
            )));
        }
        let targets = [self.plot()?, self.html()?];
        targets.into_iter().flatten().try_for_each(|target| session.claims.add(target))
    }

    fn plot(&self) -> Result<Option<Target>, Error> {
        self.plot.as_deref().map(Target::new).transpose()
    }

    fn html(&self) -> Result<Option<Target>, Error> {
        self.html.as_deref().map(Target::new).transpose()
    }

    pub fn are_wanted(&self) -> bool {
        self.plot.is_some() || self.html.is_some()
    }

    /// Writes the files asked for, and then the report. `compose` is called only once a picture is wanted.
    pub fn show<R: Report + Send + Sync + 'static>(
        &self,
        session: &Session,
        report: R,
        compose: impl Fn(&R) -> Article + Send + Sync + 'static,
    ) -> Result<Ending, Error> {
        self.show_by_extent(session, report, move |report, _| compose(report))
    }

    /// The same, where a page takes work that plots do not.
    pub fn show_by_extent<R: Report + Send + Sync + 'static>(
        &self,
        session: &Session,
        report: R,
        compose: impl Fn(&R, Extent) -> Article + Send + Sync + 'static,
    ) -> Result<Ending, Error> {
        let extent = if self.html.is_some() { Extent::Whole } else { Extent::Plots };
        let written = match self.are_wanted() {
            true => self.write(session, R::COMMAND, &compose(&report, extent)),
            false => Ok(()),
        };
        // One output that fails must not cost the others.
        let ending = session.show(&report);
        if let Some(capture) = &session.capture {
            capture.borrow_mut().compose = Some(Box::new(move || compose(&report, Extent::Whole)));
        }
        written.and(ending)
    }

    fn write(&self, session: &Session, command: &str, article: &Article) -> Result<(), Error> {
        let plot = self.plot().and_then(|target| {
            let Some(to) = target else { return Ok(()) };
            to.write(|out| Ok(out.write_all(chart::svg(article.plots(), Width::WIDE).as_bytes())?))
        });
        let html = self.html().and_then(|target| {
            let Some(to) = target else { return Ok(()) };
            let provenance = Provenance {
                command_line: shell::command(session.words.iter().map(String::as_str)),
                hardware: hardware(session),
            };
            to.write(|out| Ok(render::html(command, article, &provenance, out)?))
        });
        plot.and(html)
    }
}

fn hardware(session: &Session) -> String {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
    let processor = system.cpus().first().map_or("an unknown processor", |cpu| cpu.brand().trim());
    let threads = counted(rayon::current_num_threads(), "thread");
    let (os, arch, set) =
        (std::env::consts::OS, std::env::consts::ARCH, session.instruction_set.name());
    format!("{processor} ({os}, {arch}), with {threads} and {set} instructions")
}
