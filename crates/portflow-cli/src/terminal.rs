//! The command as a front end of `portflow-ask`.

use std::path::Path;

use portflow_ask::Front;
use portflow_io::Source;

use crate::console::Console;
use crate::timings::Stopwatch;

pub(crate) struct Terminal {
    pub(crate) console: Console,
    pub(crate) stopwatch: Stopwatch,
}

impl Front for Terminal {
    fn note(&self, text: &str) {
        self.console.note(text);
    }

    fn warn(&self, text: &str) {
        self.console.warn(text);
    }

    fn has_read(&self) {
        self.stopwatch.end_reading();
    }

    fn option(&self, name: &str, value: Option<&str>) -> String {
        let flag = if name == "output" {
            "-o".to_owned()
        } else {
            format!("--{}", name.replace('_', "-"))
        };
        value.map_or_else(|| flag.clone(), |value| format!("{flag} {value}"))
    }

    fn question(&self, name: &str) -> String {
        format!("portflow {name}")
    }

    fn source(&self, path: &Path) -> Source {
        if path == "-" { Source::stdin() } else { Source::path(path) }
    }

    fn refuses_empty_answers(&self) -> bool {
        true
    }
}
