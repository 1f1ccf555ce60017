//! The flags that every command takes.

use std::any::Any;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{ArgAction, ArgMatches, Args};
use portflow::{Engine, Solver};

const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Tables, Engine::Flows, Engine::Paper];

#[derive(Debug, Args)]
#[command(next_help_heading = "Everywhere", next_display_order = 900)]
pub(crate) struct GlobalOptions {
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// How to compute; every engine gives the same answer
    #[arg(long, global = true, default_value = "auto", value_parser = engine_parser())]
    engine: Engine,
    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Refuse a plan whose tables need more than this, such as 512M or 16G [default: 4G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
    /// Give the seconds spent reading and solving
    #[arg(long, global = true)]
    pub(crate) timings: bool,
    /// Show each phase and its time
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub(crate) verbose: u8,
    /// Leave out notes, warnings and progress
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
}

impl GlobalOptions {
    pub(crate) fn solver(&self) -> Solver {
        self.max_memory.into_iter().fold(Solver::new().engine(self.engine), Solver::max_memory)
    }

    pub(crate) fn start_threads(&self) -> Result<()> {
        let Some(threads) = self.threads else { return Ok(()) };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().with_context(|| format!("cannot start {threads} threads"))
    }
}

/// The command and the flags in use, so that no advice repeats them.
pub(crate) struct Usage {
    command: String,
    arguments: ArgMatches,
}

impl Usage {
    pub(crate) fn new(matches: &ArgMatches) -> Self {
        let (command, arguments) = matches.subcommand().unwrap_or(("", matches));
        Self { command: command.to_owned(), arguments: arguments.clone() }
    }

    pub(crate) fn command(&self) -> &str {
        &self.command
    }

    /// How many values were typed for a flag, which this command need not have.
    pub(crate) fn count(&self, flag: &str) -> usize {
        self.typed(flag).len()
    }

    /// Those values, as they were typed.
    pub(crate) fn typed(&self, flag: &str) -> Vec<String> {
        let values = self.arguments.try_get_raw(flag).ok().flatten();
        let is_typed = |_: &_| self.arguments.value_source(flag) == Some(ValueSource::CommandLine);
        values
            .filter(is_typed)
            .into_iter()
            .flatten()
            .map(|it| it.to_string_lossy().into())
            .collect()
    }

    pub(crate) fn engine(&self) -> Engine {
        self.arguments.get_one("engine").copied().unwrap_or_default()
    }

    /// What the table is, if a flag takes one from standard input.
    pub(crate) fn piped_table(&self) -> Option<&str> {
        let flags = self.arguments.ids().map(clap::Id::as_str);
        let mut tables =
            flags.filter(|flag| !["files", "old", "new", "output", "write"].contains(flag));
        let table = tables.find(|flag| self.values::<PathBuf>(flag).any(|path| path == "-"))?;
        Some(if table == "between" { "pairs" } else { table })
    }

    /// Every path among the arguments but `-o` and `--write`, and every `@FILE`.
    pub(crate) fn named_files(&self) -> Vec<PathBuf> {
        let ids = || {
            self.arguments
                .ids()
                .map(clap::Id::as_str)
                .filter(|id| !["output", "write", "title"].contains(id))
        };
        let paths = ids().flat_map(|id| self.values::<PathBuf>(id)).cloned();
        let lists = ids().flat_map(|id| self.values::<String>(id)).flat_map(|text| {
            let rests = text.match_indices('@').map(|(at, _)| &text[at + 1..]);
            rests.flat_map(|rest| {
                let ends = rest.match_indices([',', '=']).map(|(at, _)| at).chain([rest.len()]);
                ends.map(|end| PathBuf::from(rest[..end].trim()))
            })
        });
        paths.chain(lists).collect()
    }

    fn values<T: Any + Clone + Send + Sync>(
        &self,
        id: &str,
    ) -> impl Iterator<Item = &T> + use<'_, T> {
        self.arguments.try_get_many(id).ok().flatten().into_iter().flatten()
    }
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(["auto", "tables", "flows", "paper"]).map(|name| {
        ENGINES.into_iter().find(|engine| engine.to_string() == name).unwrap_or_default()
    })
}

/// Units are powers of 1024, however they are spelt: `2G`, `2GB` and `2 GiB` are the same.
fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(unit);
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024_f64.powi(power as i32)) as u64)
        }
        _ => Err("write a positive size such as 800K, 512M or 1.5G".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_take_the_usual_units() {
        let sizes = ["100", "100B", "2k", "1.5 MiB", "4GB"].map(|text| parse_size(text).unwrap());
        assert_eq!(sizes, [100, 100, 2048, 3 << 19, 4 << 30]);
        assert!(
            ["", "0", "-1M", "G", "3 pints", "nan"].iter().all(|text| parse_size(text).is_err())
        );
    }
}
