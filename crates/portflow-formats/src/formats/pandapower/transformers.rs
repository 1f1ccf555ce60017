//! Transformers. One with three windings is three round a star point.

use portflow_graph::NodeId;

use super::branches::{Branch, is_in_other_unit, share};
use super::element::Element;
use crate::draft::Draft;
use crate::draft::quantities::{Quantity, derived};
use crate::error::Parsed;

/// A transformer with two windings. Pairs are of its high side and its low side.
struct Pair {
    buses: [(NodeId, f64); 2],
    size: f64,
    /// The rated voltages.
    voltages: [f64; 2],
    /// The resistance and the reactance, in percent.
    impedance: [f64; 2],
    /// Whether it has the magnetising branch.
    has_losses: bool,
    /// In degrees.
    shift: f64,
}

impl Pair {
    /// Applies the tap changer whose columns start with `tap`, if it is on the `winding`. That is this pair's `side`.
    fn tap(&mut self, element: &Element, tap: &str, winding: &str, side: usize) -> Parsed {
        let key = |name: &str| format!("{tap}_{name}");
        if element.text(&key("side")) != Some(winding) {
            return Ok(());
        }
        let figure = |name, default| element.float_or(&key(name), default);
        let steps = Some(figure("pos", f64::NAN)? - figure("neutral", f64::NAN)?)
            .filter(|it| it.is_finite())
            .unwrap_or(0.0);
        let (rise, degrees) =
            (steps * figure("step_percent", 0.0)? / 100.0, figure("step_degree", 0.0)?);
        let kind = match element.text(&key("changer_type")) {
            _ if element.is(&key("phase_shifter"), false)? => "Ideal",
            None if !element.has(&key("changer_type")) => "Ratio",
            kind => kind.unwrap_or(""),
        };
        let (factor, angle) = match kind {
            "Ideal" if degrees != 0.0 => (1.0, steps * degrees),
            "Ideal" => (1.0, 2.0 * (rise / 2.0).asin().to_degrees()),
            "Ratio" | "Symmetrical" => {
                let (across, along) = degrees.to_radians().sin_cos();
                let (across, along) = (rise * across, 1.0 + rise * along);
                (along.hypot(across), (across / along).atan().to_degrees())
            }
            _ => return Ok(()),
        };
        self.shift += if side == 0 { angle } else { -angle };
        match element.is("tap_at_star_point", false)? {
            true => self.voltages[1 - side] /= factor,
            false => self.voltages[side] *= factor,
        }
        Ok(())
    }

    fn reactance(&self, element: &Element) -> Parsed<f64> {
        let ([(_, high), (_, low)], parallel) = (self.buses, element.float_or("parallel", 1.0)?);
        let [r, x] = self.impedance.map(|percent| percent / 100.0 / self.size);
        let losses = |key| if self.has_losses { element.float_or(key, 0.0) } else { Ok(0.0) };
        let (g, y) = (losses("pfe_kw")? / 1000.0, losses("i0_percent")? / 100.0 * self.size);
        let b = -(y * y - g * g).max(0.0).sqrt();
        // The magnetising branch sits in the middle of the impedance, which adds to the reactance between the ends.
        let x = x + (2.0 * r * x * g + (r * r - x * x) * b) / 4.0;
        let ratio = self.voltages[0] / self.voltages[1] * low / high;
        Ok(x * (self.voltages[1] / low).powi(2) / parallel * ratio)
    }

    fn add(self, name: String, element: &Element, draft: &mut Draft) -> Parsed {
        if element.is("tap_dependency_table", false)?
            || element.is("tap_dependent_impedance", false)?
        {
            draft.leave_out(
                "tap_dependency_table",
                "a transformer has its rated impedance and its plain steps",
            );
        }
        let (ends, reactance) = (self.buses.map(|(bus, _)| bus), self.reactance(element));
        let arc = Branch { name, ends, rating: self.size * share(element)?, reactance }
            .add(element, draft)?;
        draft.quantify(
            arc,
            Quantity::Shift,
            derived(self.shift.to_radians()).filter(|it| !it.is_zero()),
        );
        Ok(())
    }
}

/// The resistance and the reactance in percent, from the short-circuit voltages. They are NaN if those are missing.
fn impedance(element: &Element, winding: &str) -> Parsed<[f64; 2]> {
    let z = element.float_or(&format!("vk{winding}_percent"), f64::NAN)?;
    let r = element.float_or(&format!("vkr{winding}_percent"), 0.0)?;
    Ok([r, (z * z - r * r).sqrt().copysign(z)])
}

pub(super) fn two_windings(element: &Element, draft: &mut Draft) -> Parsed {
    if is_in_other_unit(element, draft) {
        return Ok(());
    }
    let buses = [element.bus("hv_bus", draft)?, element.bus("lv_bus", draft)?];
    let mut pair = Pair {
        buses,
        size: element.float("sn_mva")?,
        voltages: [
            element.float_or("vn_hv_kv", buses[0].1)?,
            element.float_or("vn_lv_kv", buses[1].1)?,
        ],
        impedance: impedance(element, "")?,
        has_losses: true,
        shift: element.float_or("shift_degree", 0.0)?,
    };
    for tap in ["tap", "tap2"] {
        pair.tap(element, tap, "hv", 0)?;
        pair.tap(element, tap, "lv", 1)?;
    }
    pair.add(element.name(), element, draft)
}

pub(super) fn three_windings(element: &Element, draft: &mut Draft) -> Parsed {
    const WINDINGS: [&str; 3] = ["hv", "mv", "lv"];
    if is_in_other_unit(element, draft) {
        return Ok(());
    }
    let [high, middle, low] = WINDINGS.map(|it| element.float(&format!("sn_{it}_mva")));
    let sizes = [high?, middle?, low?];
    // Each winding's voltage is that towards the next, on the smaller of their sizes.
    let mut sides = [[0.0; 2]; 3];
    for (at, winding) in WINDINGS.iter().enumerate() {
        let size = sizes[at].min(sizes[(at + 1) % 3]);
        sides[at] = impedance(element, &format!("_{winding}"))?.map(|it| it / size);
    }
    let star = (draft.builder.node(element.key()), element.bus("hv_bus", draft)?.1);
    for (at, winding) in WINDINGS.into_iter().enumerate() {
        let bus = element.bus(&format!("{winding}_bus"), draft)?;
        let own =
            |part: usize| sides[at][part] + sides[(at + 2) % 3][part] - sides[(at + 1) % 3][part];
        let mut pair = Pair {
            buses: if at == 0 { [bus, star] } else { [star, bus] },
            size: sizes[at],
            voltages: [element.float("vn_hv_kv")?, element.float(&format!("vn_{winding}_kv"))?],
            impedance: [0, 1].map(|part| own(part) / 2.0 * sizes[at]),
            has_losses: element.text("loss_side").unwrap_or("hv") == winding,
            shift: element.float_or(&format!("shift_{winding}_degree"), 0.0)?,
        };
        pair.tap(element, "tap", winding, usize::from(at > 0))?;
        pair.add(format!("{} {winding}", element.name()), element, draft)?;
    }
    Ok(())
}
