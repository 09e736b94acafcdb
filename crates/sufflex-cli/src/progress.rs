//! A progress bar on standard error, if that is a terminal.

use std::io::{self, IsTerminal};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use sufflex_core::Progress;

const WITH_TOTAL: &str = "{spinner} {msg} [{wide_bar}] {bytes} of {total_bytes}, {elapsed}";
const WITHOUT_TOTAL: &str = "{spinner} {msg} {bytes}, {elapsed}";

/// It disappears when dropped.
#[derive(Debug)]
pub(crate) struct Bar(Option<ProgressBar>);

impl Bar {
    /// Shows a bar. `measure` finds the total in the background, and only if the bar is seen.
    pub(crate) fn start(
        activity: &'static str,
        measure: impl FnOnce() -> Option<u64> + Send + 'static,
    ) -> Self {
        if !io::stderr().is_terminal() {
            return Self(None);
        }
        let bar = ProgressBar::no_length()
            .with_style(style(WITHOUT_TOTAL))
            .with_message(activity);
        bar.enable_steady_tick(Duration::from_millis(120));
        let measured = bar.clone();
        // Without this thread the bar merely has no total.
        let _ = thread::Builder::new().spawn(move || {
            if let Some(total) = measure() {
                measured.set_length(total);
                measured.set_style(style(WITH_TOTAL));
            }
        });
        Self(Some(bar))
    }
}

fn style(template: &str) -> ProgressStyle {
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    style.progress_chars("=> ")
}

impl Progress for Bar {
    fn advance(&self, bytes: u64) {
        if let Some(bar) = &self.0 {
            bar.inc(bytes);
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
