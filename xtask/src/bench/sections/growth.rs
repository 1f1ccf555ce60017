//! How time grows with the size of a narrow network.

use anyhow::Result;

use crate::bench::Options;
use crate::bench::ours::Answers;
use crate::bench::race::race_of;
use crate::bench::report::{Figures, Goal, Report, cells, figure};
use crate::bench::worker::{Job, Question};
use crate::bench::workload::{Generated, Workload};
use crate::family::Family;

pub const SIZES: [usize; 2] = [100_000, 1_000_000];

/// The most that ten times the size may cost, for growth to count as linear.
pub const LINEAR: Goal = Goal::EachAtMost(12.0);

pub fn typing(options: &Options, report: &mut Report) -> Result<()> {
    let [small, large] = SIZES.map(|nodes| format!("{} nodes", options.size(nodes)));
    report.table("Typing ten times the nodes", &["network", &small, &large, "growth"]);
    let mut growths = Figures::new();
    for (name, width, is_shuffled) in [
        ("path", 1, false),
        ("strip 4", 4, false),
        ("path, shuffled", 1, true),
        ("strip 4, shuffled", 4, true),
    ] {
        if !options.selects(name) {
            continue;
        }
        let [small, large] = SIZES.map(|nodes| {
            let generated =
                Generated { is_shuffled, ..Generated::new(options, Family::Strip, width, nodes) };
            (Job::new(Workload::Flow(generated), Question::Typing), Answers::new())
        });
        let [small, large] = race_of(
            options,
            [small.0.entrant(options, &small.1)?, large.0.entrant(options, &large.1)?],
        )?;
        report.row(&cells![name, small, large, figure(large.over(small))]);
        growths.extend((!is_shuffled).then(|| (name.to_owned(), large.over(small))));
    }
    report.target("typing: time at ten times the nodes", LINEAR, &growths);
    Ok(())
}

pub fn full_flow(options: &Options, report: &mut Report) -> Result<()> {
    let columns =
        ["network", "value", "flow", "flow over value", "flow at a tenth of the nodes", "growth"];
    report.table(&format!("A flow on every arc, {} nodes", options.size(SIZES[1])), &columns);
    let (mut costs, mut growths) = (Figures::new(), Figures::new());
    for (name, is_shuffled) in [("strip 4", false), ("strip 4, shuffled", true)] {
        if !options.selects(name) {
            continue;
        }
        let job = |nodes, question| {
            let generated =
                Generated { is_shuffled, ..Generated::new(options, Family::Strip, 4, nodes) };
            Job::new(Workload::Flow(generated), question)
        };
        let (answers, small_answers) = (Answers::new(), Answers::new());
        let [value, flow, small] = race_of(
            options,
            [
                job(SIZES[1], Question::Value).entrant(options, &answers)?,
                job(SIZES[1], Question::Flow).entrant(options, &answers)?,
                job(SIZES[0], Question::Flow).entrant(options, &small_answers)?,
            ],
        )?;
        report.row(&cells![
            name,
            value,
            flow,
            figure(flow.over(value)),
            small,
            figure(flow.over(small))
        ]);
        costs.push((name.to_owned(), flow.over(value)));
        growths.extend((!is_shuffled).then(|| (name.to_owned(), flow.over(small))));
    }
    report.target("a full flow over its value alone", Goal::EachAtMost(5.0), &costs);
    report.target("a full flow: time at ten times the nodes", LINEAR, &growths);
    Ok(())
}
