//! Distribution factors, as dense matrices.

use rayon::prelude::*;

use super::Security;
use crate::ArcId;
use crate::physics::layout::Purpose;
use crate::physics::run::Run;
use crate::physics::{Error, Physics, Solved};

impl Physics<'_> {
    /// The power transfer distribution factors, row after row. Each of `arcs` has a row, with what it carries of a unit that
    /// enters at each declared node and leaves at that island's reference. The row of an arc that is no line is zero.
    ///
    /// # Errors
    /// If an arc is unknown, the matrix is past the solver's memory, and as for [every question](Physics).
    pub fn transfer_factors(&self, arcs: &[ArcId]) -> Solved<Vec<f64>> {
        self.ask(Purpose::Flows, |run| {
            let (lines, grid) = (run.determined_lines(arcs)?, run.grid()?);
            let (references, nodes) = (run.references(&grid), grid.node_count());
            let mut matrix = run.matrix(arcs.len(), nodes)?;
            matrix.par_chunks_mut(nodes.max(1)).zip(lines).try_for_each(|(row, line)| {
                let factors = line.map(|line| grid.factors(line)).unwrap_or_default();
                for (node, (cell, factor)) in row.iter_mut().zip(&factors).enumerate() {
                    *cell = factor - factors[references[grid.island(node)]];
                }
                self.solver.settings.check()
            })?;
            Ok(matrix)
        })
    }

    /// The line outage distribution factors, row after row. Each of `arcs` has a row, with what it takes up of the flow of each of
    /// `losses`. The column of a loss that makes an island, or is of no line in service, is NaN.
    ///
    /// # Errors
    /// As for [`transfer_factors`](Self::transfer_factors).
    pub fn outage_factors(&self, arcs: &[ArcId], losses: &[ArcId]) -> Solved<Vec<f64>> {
        self.ask(Purpose::Flows, |run| {
            let (lines, lost) = (run.determined_lines(arcs)?, run.lines(losses)?);
            let mut matrix = run.matrix(arcs.len(), losses.len())?;
            let chosen = losses.iter().zip(&lost).filter_map(|(&arc, line)| line.map(|_| arc));
            let outages = run.watch(&Security::default().monitor([]).losses(chosen))?.outages;
            let columns =
                outages.factors(&Vec::from_iter(lines.iter().flatten().copied()), &run.stop);
            let columns = columns.map_err(|error| run.refusal(&error))?;
            let column = |line: &Option<usize>| {
                Some(
                    &columns
                        [outages.meshed().binary_search_by_key(&(*line)?, |it| it.line).ok()?],
                )
            };
            let (columns, mut at): (Vec<_>, _) = (lost.iter().map(column).collect(), 0);
            for (row, line) in matrix.chunks_mut(losses.len().max(1)).zip(lines) {
                for (cell, column) in row.iter_mut().zip(&columns) {
                    *cell = column.map_or(f64::NAN, |column| line.map_or(0.0, |_| column[at]));
                }
                at += usize::from(line.is_some());
            }
            Ok(matrix)
        })
    }
}

impl Run<'_> {
    /// The line of each arc that is one.
    fn lines(&self, arcs: &[ArcId]) -> Result<Vec<Option<usize>>, Error> {
        let edges = &self.layout.edges[..self.layout.network().arc_count()];
        let line = |arc: &ArcId| Some(edges.get(arc.index())?.line.map(|line| line as usize));
        Ok(arcs.iter().map(line).collect::<Option<_>>().ok_or(crate::Error::UnknownId)?)
    }

    /// Likewise, for lines whose flows are wanted.
    fn determined_lines(&self, arcs: &[ArcId]) -> Result<Vec<Option<usize>>, Error> {
        let (lines, free) = (self.lines(arcs)?, self.grid()?.free_loops());
        let is_free = |line: &Option<usize>| line.is_some_and(|it| free.binary_search(&it).is_ok());
        let fault = "lies on a loop of lines without reactance, so its flow is not determined";
        lines
            .iter()
            .position(is_free)
            .map_or(Ok(lines), |at| Err(self.fault(arcs[at].index(), fault)))
    }

    /// Zeros, if there is room for them and a copy.
    fn matrix(&self, rows: usize, columns: usize) -> Result<Vec<f64>, crate::Error> {
        let cells = rows.saturating_mul(columns);
        self.layout.physics.solver.settings.reserve((cells as u64).saturating_mul(16))?;
        Ok(vec![0.0; cells])
    }
}
