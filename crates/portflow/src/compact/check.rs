//! Checking assignments against pieces of any width.

use portflow_engine::Settings;
use portflow_engine::mimic::Mimic;
use portflow_number::Amount;
use portflow_typing::{Assignment, Constraint, PortLabel, PortSet, Typing, Verdict};
use rayon::prelude::*;

use super::component_of;
use crate::Error;
use crate::check::TYPED_UP_TO;

/// The verdict of feasible `pieces` on each assignment.
pub(crate) fn check_pieces(
    ports: &[PortLabel],
    pieces: &[Mimic<'_>],
    assignments: &[Assignment],
    settings: &Settings,
) -> Result<Vec<Verdict>, Error> {
    let (narrow, wide): (Vec<&Mimic<'_>>, Vec<&Mimic<'_>>) =
        pieces.iter().partition(|it| it.ports.len() <= TYPED_UP_TO || it.as_table().is_some());
    let table = |piece: &&Mimic<'_>| {
        component_of(piece.ports.iter().map(|&port| port as usize).collect(), piece.cuts(settings)?)
    };
    let mut components = narrow.par_iter().map(table).collect::<Result<Vec<_>, Error>>()?;
    // To the tables, each port of a wide piece is unbounded.
    for &port in wide.iter().flat_map(|piece| &piece.ports) {
        let free = vec![Amount::ZERO, Amount::INFINITY, Amount::INFINITY, Amount::ZERO];
        components.push(component_of(PortSet::from_iter([port as usize]), Some(free))?);
    }
    let tables = Typing::from_components(ports.to_vec(), components)?;
    let verdict = |assignment: &Assignment| {
        let verdict = tables.check(assignment)?;
        let mut candidates = Vec::from_iter(verdict.tightest().cloned());
        let mut balances = Vec::from_iter(verdict.imbalance().cloned());
        let values = ports.iter().zip(assignment.resolve(ports)?);
        let inflows: Vec<_> = values.map(|(port, it)| Some(port.direction().inward(it?))).collect();
        for piece in &wide {
            let (tight, balance) = constraints(piece, &inflows, settings)?;
            candidates.extend(tight);
            balances.extend(balance);
        }
        Ok(Verdict::from_constraints(candidates, balances))
    };
    let verdicts: Vec<Result<Verdict, Error>> = assignments.par_iter().map(verdict).collect();
    verdicts.into_iter().collect()
}

/// Constraints among which is a piece's tightest, and the one on all its ports if they are all assigned.
fn constraints(
    piece: &Mimic<'_>,
    inflows: &[Option<Amount>],
    settings: &Settings,
) -> Result<(Vec<Constraint>, Option<Constraint>), Error> {
    let given: Vec<Option<&Amount>> =
        piece.ports.iter().map(|&port| inflows[port as usize].as_ref()).collect();
    if given.iter().all(Option::is_none) {
        return Ok((Vec::new(), None));
    }
    let constraint = |members: Vec<usize>| -> Result<Constraint, Error> {
        let value = members.iter().filter_map(|&member| given[member]).sum();
        let set: PortSet = members.iter().map(|&member| piece.ports[member] as usize).collect();
        let range = piece.range(|at| set.contains(piece.ports[at] as usize), settings)?;
        Ok(Constraint::new(set, value, range.ok_or(Error::failed_check())?))
    };
    let is_whole = given.iter().all(Option::is_some);
    let balance = is_whole.then(|| constraint((0..given.len()).collect())).transpose()?;
    let is_exact = balance.as_ref().is_some_and(|all| all.range().lower() == all.range().upper());
    let sets = piece.tight_sets(&given, is_exact, settings)?;
    Ok((sets.into_iter().map(constraint).collect::<Result<_, _>>()?, balance))
}
