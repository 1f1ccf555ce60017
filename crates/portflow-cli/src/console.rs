//! Standard error: notes, warnings, errors, phases and progress.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use portflow::Progress;
use portflow_ask::text::printable;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::fmt::format::FmtSpan;

use crate::options::GlobalOptions;

/// Work that ends sooner shows no bar.
const BAR_AFTER: Duration = Duration::from_millis(700);
const BAR_STEPS: u64 = 1_000;

pub(crate) struct Console {
    quiet: bool,
    bar: ProgressBar,
}

impl Console {
    pub(crate) fn start(options: &GlobalOptions, progress: Progress) -> Self {
        let level = match (options.verbose, options.quiet) {
            (0, true) => LevelFilter::OFF,
            (0, false) => LevelFilter::WARN,
            _ => LevelFilter::DEBUG,
        };
        let subscriber = tracing_subscriber::fmt()
            .with_writer(std::io::stderr)
            .log_internal_errors(false)
            .with_ansi(AutoStream::choice(&std::io::stderr()) != ColorChoice::Never)
            .with_max_level(level)
            .with_span_events(FmtSpan::CLOSE)
            .with_target(false);
        // A process that has a logger already keeps it.
        _ = if options.verbose == 0 {
            subscriber.without_time().try_init()
        } else {
            subscriber.with_timer(tracing_subscriber::fmt::time::uptime()).try_init()
        };

        let bar = ProgressBar::with_draw_target(Some(BAR_STEPS), ProgressDrawTarget::hidden());
        let bar = bar.with_finish(ProgressFinish::AndClear);
        if !options.quiet && options.verbose == 0 && std::io::stderr().is_terminal() {
            let bar = bar.clone();
            std::thread::spawn(move || follow(&bar, &progress));
        }
        Self { quiet: options.quiet, bar }
    }

    /// Clears the bar for good, before results are printed.
    pub(crate) fn end_progress(&self) {
        self.bar.finish_and_clear();
    }

    pub(crate) fn note(&self, text: impl Display) {
        self.labelled("note", AnsiColor::Cyan, text);
    }

    pub(crate) fn warn(&self, text: impl Display) {
        self.labelled("warning", AnsiColor::Yellow, text);
    }

    fn labelled(&self, label: &str, colour: AnsiColor, text: impl Display) {
        let style: Style = colour.on_default().bold();
        if !self.quiet {
            let text = printable(text);
            self.bar.suspend(|| self.error(&format!("{style}{label}{style:#}: {text}")));
        }
    }

    pub(crate) fn error(&self, text: &str) {
        // With standard error closed there is nobody left to tell.
        _ = writeln!(anstream::stderr(), "{text}");
    }
}

fn follow(bar: &ProgressBar, progress: &Progress) {
    std::thread::sleep(BAR_AFTER);
    if let Ok(style) = ProgressStyle::with_template("{spinner} {bar:40} {percent:>3}% {elapsed}") {
        bar.set_style(style);
    }
    bar.set_draw_target(ProgressDrawTarget::stderr());
    while !bar.is_finished() {
        bar.set_position((progress.fraction() * BAR_STEPS as f64) as u64);
        bar.tick();
        std::thread::sleep(Duration::from_millis(100));
    }
}
