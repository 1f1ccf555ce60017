//! The DC costs that PGLib-OPF publishes in its BASELINE.md.
//!
//! They are of a model with the reactance `(r² + x²) / x`, and no taps or shifts. Each case is rewritten so before it is solved.

use std::fs;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::json;

use super::expectation::Expectation;

const COSTS: [(&str, &str); 12] = [
    ("case5_pjm.m", "1.7480e4"),
    ("case14_ieee.m", "2.0515e3"),
    ("case24_ieee_rts.m", "6.1001e4"),
    ("case73_ieee_rts.m", "1.8300e5"),
    ("case118_ieee.m", "9.3101e4"),
    ("case300_ieee.m", "5.1785e5"),
    ("case1354_pegase.m", "1.2182e6"),
    ("case2000_goc.m", "9.4304e5"),
    ("case2736sp_k.m", "1.2760e6"),
    ("case2869_pegase.m", "2.3864e6"),
    ("case8387_pegase.m.gz", "2.5028e6"),
    ("case10000_goc.m.gz", "1.3461e6"),
];

pub fn read(dir: &Path, scratch: &Path) -> Result<Vec<(String, Expectation)>> {
    let case = |(name, cost): (&str, &str)| {
        let path = dir.join(format!("data/matpower/pglib_opf_{name}"));
        let mut file = fs::File::open(&path).with_context(|| path.display().to_string())?;
        let mut text = String::new();
        match name.ends_with(".gz") {
            true => flate2::read::GzDecoder::new(file).read_to_string(&mut text)?,
            false => file.read_to_string(&mut text)?,
        };
        let rewritten = scratch.join(name.trim_end_matches(".gz"));
        fs::write(&rewritten, rewrite(&text)?)?;
        // Half a unit in the fifth digit.
        let within = 0.5e-4 / cost[..6].parse::<f64>()?;
        let args = json!(["cost", rewritten, "--supplies", "--physics", "--value-only"]);
        let case =
            json!({"args": args, "within": within, "expect": {"cost": cost.parse::<f64>()?}});
        Ok((format!("published: {name}"), serde_json::from_str(&case.to_string())?))
    };
    COSTS.into_iter().map(case).collect()
}

fn rewrite(case: &str) -> Result<String> {
    let (before, rest) = case.split_once("mpc.branch = [").context("it has no branches")?;
    let (rows, after) = rest.split_once("];").context("its branches do not end")?;
    let mut text = format!("{before}mpc.branch = [\n");
    for row in rows.lines().filter_map(|row| Some(row.split_once(';')?.0)) {
        let mut cells = row.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        let [_, _, r, x, _, _, _, _, tap, shift, ..] = &mut cells[..] else { continue };
        (*x, *tap, *shift) = ((*r * *r + *x * *x) / *x, 0.0, 0.0);
        text.extend(cells.iter().map(|cell| format!("{cell} ")).chain([";\n".to_owned()]));
    }
    Ok(format!("{text}];{after}"))
}
