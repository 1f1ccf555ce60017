//! `portflow serve`.

mod rows;

use std::io::{self, Write};

use anyhow::Result;
use portflow::{Amount, Growth, Network, Service, Shortfall, Supply, Unmet};
use portflow_io::results::ServeResult;
use portflow_io::{Format, WriteError};

use crate::answer::{Answer, OutputArgs, csv_or_json, feasible};
use crate::details::{DetailFlags, Details};
use crate::input::NetworkArgs;
use crate::ledger::Ledger;
use crate::names::{node_listing, node_name, own_nodes};
use crate::scenarios::ScenarioFlags;
use crate::text::{counted, exact_if_short, number, percent, section};
use crate::{Context, Status};

/// Who goes short: the least demand that must go unserved, and the arcs to blame
#[derive(Debug, clap::Args)]
#[command(after_help = example!("serve fixtures/valley.json --at town=100 --growth"))]
pub(crate) struct Args {
    /// Also find the greatest factor by which every demand can be multiplied and still be served
    #[arg(long)]
    growth: bool,
    /// Make an output a demand of this size, or an input forced production; may be repeated
    #[arg(long, value_name = "PORT=VALUE", allow_hyphen_values = true)]
    at: Vec<String>,
    #[command(flatten)]
    scenarios: ScenarioFlags,
    #[command(flatten)]
    details: DetailFlags,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: NetworkArgs,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Status> {
    if args.scenarios.is_given() {
        return rows::run(args, context);
    }
    let destination = args.output.destination(&["json", "csv", "geojson"])?;
    let scenarios = args.scenarios.read(&args.input, &args.at, context)?;
    let (network, scenario, solver) = (&scenarios.network, &scenarios.each[0], &context.solver);
    let service = feasible!(context, network, solver.serve(network, scenario)?);
    let growth = if args.growth {
        Some(feasible!(context, network, solver.growth(network, scenario)?))
    } else {
        None
    };
    let details = args.details.of(network, service.arcs());
    let served = Served { network, service, growth, details };
    destination.deliver(context, &served)?;
    Ok(served.service.shortfall().unserved().is_zero().into())
}

/// `15 of a demand of 120 (12.5%)`.
pub(super) fn share_of_demand(unserved: &Amount, demand: &Amount) -> String {
    let text = format!("{} of a demand of {}", exact_if_short(unserved), exact_if_short(demand));
    match unserved.checked_div(demand).filter(Amount::is_positive) {
        Some(share) => format!("{text} ({})", percent(&share)),
        None => text,
    }
}

/// `15 unserved`, and what is stranded if anything is.
pub(super) fn missing(totals: &Shortfall) -> String {
    let unserved = format!("{} unserved", exact_if_short(totals.unserved()));
    if totals.stranded().is_zero() {
        return unserved;
    }
    format!("{unserved}, {} stranded", exact_if_short(totals.stranded()))
}

struct Served<'a> {
    network: &'a Network,
    service: Service,
    /// Whether it was asked for, and whether any factor works.
    growth: Option<Option<Growth>>,
    details: Details,
}

impl Served<'_> {
    fn result(&self) -> ServeResult<'_> {
        let result = ServeResult::new(self.network, &self.service);
        let result = self.growth.iter().fold(result, |it, growth| it.with_growth(growth.as_ref()));
        result.with_paths(self.details.paths.as_ref()).with_measures(self.details.measures.as_ref())
    }

    fn write_growth(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let (network, Some(growth)) = (self.network, &self.growth) else { return Ok(()) };
        let Some(growth) = growth else {
            return writeln!(
                output,
                "growth: no one factor suits all demands and the other bounds"
            );
        };
        let (exact, near) = (exact_if_short(growth.factor()), number(growth.factor()));
        write!(
            output,
            "growth: {}",
            if exact == near { near } else { format!("{exact} ({near})") }
        )?;
        let Some(cut) = growth.cut() else {
            let is_bounded = growth.factor().is_finite();
            return writeln!(
                output,
                "{}",
                if is_bounded { ", set by a port's own bound" } else { "" }
            );
        };
        let ledger = Ledger::of_bounds(network, cut, false);
        let place = match own_nodes(network, cut.nodes())[..] {
            [node] => node_name(network, node),
            ref nodes => counted(nodes.len(), "node"),
        };
        if ledger.is_empty() && growth.factor().is_zero() {
            writeln!(output, ", since nothing can reach {place}")
        } else if ledger.is_empty() {
            writeln!(output, ", set by what can be put in at {place}")
        } else {
            writeln!(output, ", set by what can reach {place} over {}", ledger.line(rows))
        }
    }

    fn write_cut(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let (network, service) = (self.network, &self.service);
        if service.cut().nodes().is_empty() {
            return Ok(());
        }
        let ledger = Ledger::of_shortage(network, service);
        writeln!(output, "\nshort side: {}", node_listing(network, service.cut().nodes(), rows))?;
        write!(output, "it needs {} and can get ", exact_if_short(service.demand_behind_cut()))?;
        if ledger.is_empty() {
            return writeln!(output, "nothing: no open arc leads in");
        }
        writeln!(output, "{}: {}", exact_if_short(&ledger.total()), ledger.line(rows))
    }

    fn line(&self, unmet: &Unmet, supplies: &[Supply]) -> String {
        let node = node_name(self.network, unmet.node());
        let port = unmet.port().and_then(|port| self.network.arc(port).name());
        let name = port.or_else(|| supplies[unmet.supply()?].name());
        let who = match name.filter(|&name| name != self.network.node_name(unmet.node())) {
            Some(name) if !self.network.is_hub(unmet.node()) => format!("{name} at {node}"),
            Some(name) => name.to_owned(),
            None => node,
        };
        format!("{who} : {} of {}", exact_if_short(unmet.missing()), exact_if_short(unmet.asked()))
    }
}

impl Answer for Served<'_> {
    fn plain(&self, output: &mut dyn Write, rows: usize) -> io::Result<()> {
        let (service, totals) = (&self.service, self.service.shortfall());
        writeln!(output, "unserved: {}", share_of_demand(totals.unserved(), totals.demand()))?;
        if !totals.stranded().is_zero() {
            writeln!(
                output,
                "stranded: {} of forced production",
                exact_if_short(totals.stranded())
            )?;
        }
        self.write_growth(output, rows)?;
        let supplies: Vec<Supply> = self.network.separate_supplies().map(|(_, it)| it).collect();
        let list = |output: &mut dyn Write, title: &str, unmet: &[Unmet]| {
            let mut unmet: Vec<&Unmet> = unmet.iter().collect();
            unmet.sort_by(|one, other| other.missing().cmp(one.missing()));
            section(output, title, unmet.into_iter().map(|it| self.line(it, &supplies)), rows)
        };
        list(output, "who goes short", service.short())?;
        self.write_cut(output, rows)?;
        list(output, "what is stranded", service.stranded())?;
        self.details.write_plain(output, self.network, rows)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), WriteError> {
        csv_or_json!(self.result(), format, output)
    }

    fn geojson(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        self.result().write_geojson(output)
    }
}
