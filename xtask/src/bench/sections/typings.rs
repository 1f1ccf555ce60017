//! Full typings.

use anyhow::Result;

use super::duel::{Duel, Duels, report_engines};
use crate::bench::Options;
use crate::bench::ours::Answers;
use crate::bench::race::{League, Timing, race};
use crate::bench::report::{Figures, Goal, Report, cells, figure, ratio};
use crate::bench::rival::{Posed, Queries};
use crate::bench::worker::{Job, Question};
use crate::bench::workload::{Case, Generated, Workload};
use crate::family::Family;
use crate::peers::{Peer, Problem};

const REFERENCES: [&str; 2] = ["the fastest cold peer", "PyMaxflow reusing"];

fn workloads(options: &Options, ports: usize) -> Result<Vec<(String, Workload)>> {
    if options.data.is_some() {
        let cases = Case::selected(options)?;
        return Ok(cases.iter().map(|case| (case.name(), case.with_ports(ports))).collect());
    }
    let families =
        [("strip 4", Family::Strip), ("rings 4", Family::Rings), ("random planar", Family::Planar)];
    let selected = families.into_iter().filter(|(name, _)| options.selects(name));
    let generated = |family| Generated::new(options, family, 4, 4_000).shuffled().with_ports(ports);
    Ok(selected.map(|(name, family)| (name.to_owned(), generated(family))).collect())
}

pub fn run(options: &Options, report: &mut Report, duels: &mut Duels, ports: usize) -> Result<()> {
    let title = format!("Full typing, {ports} ports");
    let peers = [&Peer::COLD[..], &[Peer::PyMaxflowReusing]].concat();
    report.table(&title, &Duel::columns(&peers, &REFERENCES));
    let (mut done, mut leads) = (Vec::new(), [Figures::new(), Figures::new()]);
    for (name, workload) in workloads(options, ports)? {
        let (posed, answers) =
            (Posed::new(options, || workload.network(), Problem::of_subsets)?, Answers::new());
        let cold = Peer::COLD.map(|peer| {
            posed
                .rival(options, peer, Queries::subsets(ports), &answers)
                .in_league(League::Peers, true)
        });
        let reusing =
            posed.rival(options, Peer::PyMaxflowReusing, Queries::GrayCode { ports }, &answers);
        let (name, job) = (format!("{name}/{ports}"), Job::new(workload, Question::Typing));
        let duel = duels.run(options, &name, &job, &answers, cold.into_iter().chain([reusing]))?;
        let (cold, reusing) = duel.peers.split_at(Peer::COLD.len());
        let references = [Timing::fastest(cold), reusing[0]];
        report.row(&duel.row(&references));
        for (leads, reference) in leads.iter_mut().zip(references) {
            leads.push(duel.lead(reference));
        }
        done.push(duel);
    }
    report_engines(report, &title, &done);
    if options.data.is_some() {
        judge(report, duels, ports, leads);
    }
    Ok(())
}

fn judge(report: &mut Report, duels: &mut Duels, ports: usize, leads: [Figures; 2]) {
    for (index, (mean, least)) in [(100.0, 15.0), (10.0, 2.0)].into_iter().enumerate() {
        let what = format!("{ports} ports: lead over {}", REFERENCES[index]);
        report.target(&what, Goal::GeometricMeanAtLeast(mean), &leads[index]);
        report.target(&what, Goal::EachAtLeast(least), &leads[index]);
        if let Some(earlier) = &duels.leads_at_12 {
            let pairs = leads[index].iter().zip(&earlier[index]);
            let growth = pairs.map(|((name, now), (_, then))| (name.clone(), ratio(*now, *then)));
            report.target(
                &format!("{what}, over that at 12"),
                Goal::EachAtLeast(1.0),
                &growth.collect(),
            );
        }
    }
    if ports == 12 {
        let what = "12 ports: lead over the fastest cold peer";
        report.target(what, Goal::GeometricMeanAtLeast(350.0), &leads[0]);
        report.target(what, Goal::EachAtLeast(50.0), &leads[0]);
        let pegase =
            leads[0].iter().filter(|(name, _)| name.starts_with("case2869_pegase")).cloned();
        report.target(
            "12 ports on case2869_pegase: lead over the fastest cold peer",
            Goal::EachAtLeast(30.0),
            &pegase.collect(),
        );
        duels.leads_at_12 = Some(leads);
    }
}

pub fn components(options: &Options, report: &mut Report) -> Result<()> {
    report.table(
        "Typing 64 equal components of 4 ports",
        &["each", "2 threads", "1 thread", "speed-up"],
    );
    let mut speedups = Figures::new();
    let kinds = [("strip 4", Family::Strip, 8_000), ("random planar", Family::Planar, 2_500)];
    for (name, family, nodes) in kinds.into_iter().filter(|kind| options.selects(kind.0)) {
        let each = Generated::new(options, family, 4, nodes).shuffled();
        let job = Job::new(Workload::Ports { each, ports: 4, copies: 64 }, Question::Typing);
        let answers = Answers::new();
        let times = race(
            options,
            vec![job.entrant(options, &answers)?, job.on_one_thread().entrant(options, &answers)?],
        )?;
        let speedup = times[1].over(times[0]);
        report.row(&cells![
            format!("{name}, {} nodes", each.nodes),
            times[0],
            times[1],
            figure(speedup)
        ]);
        speedups.push((name.to_owned(), speedup));
    }
    report.target("64 components: two threads against one", Goal::EachAtLeast(1.8), &speedups);
    Ok(())
}
