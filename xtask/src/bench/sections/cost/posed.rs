//! A network with linear costs as the peers take it: whole numbers, lower bounds of zero, and rows of supplies.

use std::collections::BTreeMap;
use std::io::{BufWriter, Write};

use anyhow::{Context, Result, bail};
use portflow::scaled::Scale;
use portflow::{Amount, Assignment, Cost, CostShape, Interval, Network, NodeId};
use tempfile::NamedTempFile;

pub struct Posed {
    pub file: NamedTempFile,
    /// What one unit of the peers' cost is worth.
    unit: Amount,
    /// What the flows that the bounds force cost.
    base: Amount,
}

impl Posed {
    /// Each of the `rows` gives every port a value. A network without ports has one empty row.
    pub fn new(network: &Network, rows: &[Assignment]) -> Result<Self> {
        let ground = network.node_count();
        let ends = |arc: portflow::Arc<'_>| {
            [arc.from(), arc.to()].map(|end| end.map_or(ground, NodeId::index))
        };
        let arcs = network.arcs().filter(|arc| arc.port().is_none());
        let arcs = arcs.map(|arc| (ends(arc), arc.bounds().clone(), arc.cost()));
        let supplies = network.separate_supplies();
        let supplies = supplies
            .map(|(node, it)| ([ground, node.index()], it.range().clone(), it.cost().cloned()));
        let edges: Vec<([usize; 2], Interval, Option<Cost>)> = arcs.chain(supplies).collect();
        let terms = edges.iter().map(|edge| linear(edge.2.as_ref())).collect::<Result<Vec<_>>>()?;

        let bounds = edges.iter().flat_map(|edge| [edge.1.lower(), edge.1.upper()]);
        let values = rows.iter().flat_map(|row| row.iter().map(|(_, value)| value));
        let amounts =
            Scale::of(bounds.clone().chain(values))?.units::<i128>().context("too large")?;
        let costs = Scale::of(terms.iter().flatten())?.units::<i128>().context("too large")?;
        let enough: Amount = bounds.filter(|end| end.is_finite()).map(Amount::abs).sum();
        let whole = |amount: &Amount| amounts.weight(amount.min(&enough)) as i64;

        let (mut base, mut pieces, mut forced) = (Amount::ZERO, Vec::new(), BTreeMap::new());
        let transfer = |supplies: &mut BTreeMap<usize, i64>, [from, to]: [usize; 2], amount| {
            *supplies.entry(from).or_default() -= whole(&amount);
            *supplies.entry(to).or_default() += whole(&amount);
        };
        for ((ends @ [from, to], bounds, _), [with, against, constant]) in edges.iter().zip(&terms)
        {
            let start = Amount::ZERO.clamp(bounds.lower().clone(), bounds.upper().clone());
            base += constant + start.abs() * if start.is_negative() { against } else { with };
            let ways = [
                ([from, to], bounds.upper() - &start, with),
                ([to, from], &start - bounds.lower(), against),
            ];
            for ([from, to], room, price) in ways.into_iter().filter(|way| way.1.is_positive()) {
                pieces.push([*from as i64, *to as i64, whole(&room), costs.weight(price) as i64]);
            }
            if !start.is_zero() {
                transfer(&mut forced, *ends, start);
            }
        }
        let mut listed = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let mut supplies = forced.clone();
            for (port, (_, value)) in network.ports().zip(row.iter()) {
                transfer(&mut supplies, ends(port.arc()), value.clone());
            }
            listed.extend(supplies.into_iter().map(|(node, it)| [node as i64, it, index as i64]));
        }

        let counts = [ground + 1, pieces.len(), listed.len()].map(|count| count as i64);
        let mut file = BufWriter::new(NamedTempFile::new()?);
        for number in counts.iter().chain(pieces.as_flattened()).chain(listed.as_flattened()) {
            file.write_all(&number.to_ne_bytes())?;
        }
        let file = file.into_inner().map_err(|error| error.into_error())?;
        Ok(Self { file, unit: amounts.finite_amount(&1) * costs.finite_amount(&1), base })
    }

    /// The cost that a peer's answer stands for.
    pub fn cost(&self, value: i64) -> Amount {
        Amount::from(value) * &self.unit + &self.base
    }
}

/// The price of a unit with the edge, that of a unit against it, and a constant.
fn linear(cost: Option<&Cost>) -> Result<[Amount; 3]> {
    Ok(match cost.map(Cost::shape) {
        None => Default::default(),
        Some(CostShape::PerUnit(with, against)) => [with.clone(), against.clone(), Amount::ZERO],
        Some(CostShape::Quadratic([a, b, c])) if a.is_zero() => [b.clone(), -b, c.clone()],
        _ => bail!("the peers take only linear costs"),
    })
}
