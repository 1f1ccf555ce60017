//! Reading files.

use anyhow::{Result, ensure};
use portflow::Amount;
use portflow_io::Format;

use super::flows::saved;
use super::growth::{LINEAR, SIZES};
use crate::bench::Options;
use crate::bench::ours::Answers;
use crate::bench::race::{Entrant, Timing, race_of};
use crate::bench::report::{Figures, Goal, Report, cells, figure, megabytes, ratio};
use crate::bench::rival::{Queries, rival};
use crate::bench::worker::{Job, Question};
use crate::bench::workload::{Generated, Workload};
use crate::family::Family;
use crate::peers::Peer;

struct Measure {
    ours: Timing,
    lemon: Timing,
    megabytes_a_second: Option<f64>,
}

fn measure(
    options: &Options,
    report: &mut Report,
    format: Format,
    nodes: usize,
) -> Result<Measure> {
    let strip = Generated::new(options, Family::Strip, 4, nodes).shuffled();
    let mut shape = strip.shape();
    // LEMON reads one source and one sink.
    shape.sources.truncate(1);
    shape.sinks.truncate(1);
    let file = saved(&shape.network(strip.seed), format)?;
    // DIMACS has an arc for each direction of a line.
    let arcs = shape.edges.len() as i64 * if format == Format::Dimacs { 2 } else { 1 };
    let answers = Answers::from(vec![Amount::from(arcs)]);
    let job = Job::new(Workload::file(file.path()), Question::Read).on_one_thread();
    let lemon = match format {
        Format::Dimacs => {
            rival(options, Peer::LemonReader, &[file.path()], Queries::Single, |_, read| {
                ensure!(read == arcs, "it reads {read} arcs of {arcs}");
                Ok(())
            })
        }
        _ => Entrant::absent(Timing::Skipped),
    };
    let [ours, lemon] = race_of(options, [job.entrant(options, &answers)?, lemon])?;
    let bytes = file.as_file().metadata()?.len() as f64;
    let megabytes_a_second = ratio(Some(bytes / 1e6), ours.seconds());
    let (speed, peak) = (figure(megabytes_a_second), megabytes(ours.peak_bytes()));
    report.row(&cells![
        format,
        megabytes(Some(bytes)),
        ours,
        speed,
        peak,
        lemon,
        figure(lemon.over(ours))
    ]);
    Ok(Measure { ours, lemon, megabytes_a_second })
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let columns = ["format", "MB", "portflow", "MB a second", "peak MB", "LEMON", "lead"];
    report.table("Reading a shuffled strip of width 4, one thread", &columns);
    let [mut speeds, mut leads, mut growths]: [Figures; 3] = Default::default();
    for format in [Format::Dimacs, Format::Csv]
        .into_iter()
        .filter(|format| options.selects(&format.to_string()))
    {
        let small = measure(options, report, format, SIZES[0])?.ours;
        let Measure { ours, lemon, megabytes_a_second } =
            measure(options, report, format, SIZES[1])?;
        speeds.push((format.to_string(), megabytes_a_second));
        leads.extend((format == Format::Dimacs).then(|| (format.to_string(), lemon.over(ours))));
        growths.push((format!("{format}, time"), ours.over(small)));
        growths.push((format!("{format}, memory"), ratio(ours.peak_bytes(), small.peak_bytes())));
    }
    report.target("reading: MB a second", Goal::EachAtLeast(100.0), &speeds);
    report.target("reading: lead over LEMON", Goal::EachAtLeast(1.0), &leads);
    report.target("reading: cost at ten times the size", LINEAR, &growths);
    Ok(())
}
