//! The progress bar.

use std::io::IsTerminal;
use std::time::Duration;

use crate::Progress;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A run shorter than this shows no bar.
const DELAY: Duration = Duration::from_millis(300);

/// A bar on standard error that clears itself when dropped.
pub struct Bar(Option<ProgressBar>);

impl Bar {
    pub fn new(wanted: bool) -> Self {
        Self((wanted && std::io::stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template("{msg}{wide_bar} {percent:>3}%, {eta} left");
            ProgressBar::hidden().with_style(style.expect("a valid template"))
        }))
    }
}

impl Progress for Bar {
    fn start(&self, total: u64) {
        if let Some(bar) = &self.0 {
            bar.set_length(total);
            bar.set_position(0);
            bar.reset_eta();
        }
    }

    fn name(&self, purpose: &str) {
        if let Some(bar) = &self.0 {
            bar.set_message(format!("{purpose} "));
        }
    }

    fn advance(&self, count: u64) {
        nestfloor::interrupt::heed();
        if let Some(bar) = &self.0 {
            if bar.is_hidden() && bar.elapsed() > DELAY {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.inc(count);
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some(bar) = &self.0 {
            bar.finish_and_clear();
        }
    }
}
