//! Extendable assets. Their bounds are those of their greatest size, and fields say how `build` gets there from the least.

use portflow_graph::{Element, Field, Series, Target};
use portflow_number::Amount;

use super::Draft;
use super::assets::{Asset, Component, Term};

/// What a question leaves out where an asset's size counts for more than its greatest flow and level.
const UNHELD: &str = "extendable_assets";

impl Asset {
    /// The same asset with a size of 1, if it may grow.
    fn unit(&self) -> Option<Self> {
        self.capital_cost.as_ref()?;
        Some(Self { size: [1.into(), 1.into()], ..self.clone() })
    }
}

impl Draft<'_> {
    /// Gives an extendable asset the fields of building.
    pub(super) fn let_grow(&mut self, asset: &mut Asset) -> Result<(), String> {
        let Some(unit) = asset.unit() else { return Ok(()) };
        let is_held = asset.column(Term::Setting).iter().any(Amount::is_finite);
        if is_held || asset.side.is_some() || !self.assets.periods.is_empty() {
            asset.capital_cost = None;
            self.builder.leave_out_of_costs(UNHELD);
            return Ok(());
        }
        let (range, figures) =
            (unit.range(None, self)?, self.ties.figures(asset.component, &asset.name));
        let [hours, most, least] =
            ["max_hours", "e_max_pu", "e_min_pu"].map(|name| figures.get(name));
        let energy = match asset.component {
            Component::StorageUnit => hours.into_iter().max(),
            Component::Store => most.iter().max().cloned(),
            _ => None,
        };
        let must_run = !asset.may_stop && asset.column(Term::Least).iter().any(Amount::is_positive);
        let has_rules =
            figures.values.iter().any(|(name, values)| {
                name.starts_with("ramp") && values.iter().any(Amount::is_finite)
            }) || most.iter().any(|it| *it != most[0])
                || least.iter().any(|it| !it.is_zero());
        if must_run || has_rules {
            self.builder.leave_out_of_costs(UNHELD);
        }
        let [from, to] = &asset.size;
        let fields = [
            (Field::BuildCost, asset.capital_cost.clone()),
            (Field::BuildLimit, to.is_finite().then(|| to - from)),
            (Field::BuildFrom, Some(from.clone())),
            (Field::BuildGain, Some(range.upper().clone().max(Amount::ZERO))),
            (Field::BuildBackGain, Some((-range.lower()).max(Amount::ZERO))),
            (Field::BuildEnergy, energy.filter(|_| self.options.as_series)),
        ];
        // The table's own columns of these names come last, and so hold.
        asset
            .values
            .splice(..0, fields.into_iter().filter_map(|(field, value)| Some((field, value?))));
        Ok(())
    }

    /// What a unit more of an extendable asset brings at each snapshot.
    pub(super) fn vary_gains(
        &self,
        asset: &Asset,
        element: Element,
        series: &mut Series,
    ) -> Result<(), String> {
        let Some(unit) = asset.unit().filter(|_| asset.varies(&self.assets)) else { return Ok(()) };
        let ranges: Vec<_> = (0..series.steps())
            .map(|step| unit.range(Some(step), self))
            .collect::<Result<_, _>>()?;
        series.vary(
            Target::BuildGain(element),
            1,
            Vec::from_iter(ranges.iter().map(|it| it.upper().clone())),
        );
        series.vary(
            Target::BuildBackGain(element),
            -1,
            Vec::from_iter(ranges.iter().map(|it| it.lower().clone())),
        );
        Ok(())
    }
}
