//! Reading other programs' grids and maps, at two sizes.

use anyhow::{Result, ensure};
use portflow_io::{ReadOptions, Source, read_network};
use serde_json::json;

use crate::bench::Options;
use crate::bench::ours::local;
use crate::bench::race::race_of;
use crate::bench::report::{Figures, Goal, Report, cells, figure};

/// A chain of so many lines, with a load at the end of each.
type Writer = fn(usize) -> String;

const FORMATS: [(&str, Writer); 3] =
    [("psse", raw), ("pandapower", pandapower), ("geojson", geojson)];

fn raw(lines: usize) -> String {
    let buses = (1..=lines + 1).map(|bus| format!("{bus},'B{bus}',220,1\n"));
    let loads = (1..=lines).map(|bus| format!("{bus},'1',1,1,1,2.5\n"));
    let branches = (1..=lines).map(|bus| format!("{bus},{},'1',0.01,0.1,0,100\n", bus + 1));
    let [buses, loads, branches]: [String; 3] =
        [buses.collect(), loads.collect(), branches.collect()];
    format!("0,100,33 / chain\n\n\n{buses}0\n{loads}0\n0\n0\n{branches}0\n0\nQ\n")
}

fn pandapower(lines: usize) -> String {
    let frame = |columns: &[&str], data: Vec<serde_json::Value>| {
        let table =
            json!({"columns": columns, "index": Vec::from_iter(0..data.len()), "data": data});
        json!({"_object": table.to_string()})
    };
    let columns = ["from_bus", "to_bus", "length_km", "x_ohm_per_km", "max_i_ka"];
    let tables = json!({
        "bus": frame(&["vn_kv"], vec![json!([220]); lines + 1]),
        "load": frame(&["bus", "p_mw"], (0..lines).map(|bus| json!([bus, 2.5])).collect()),
        "line": frame(&columns, (0..lines).map(|bus| json!([bus, bus + 1, 10, 0.3, 1.5])).collect()),
    });
    json!({"_class": "pandapowerNet", "_object": tables}).to_string()
}

fn geojson(lines: usize) -> String {
    let line = |at: usize| {
        let ends = [at, at + 1].map(|end| [end as f64 / 1e4, 50.0]);
        let geometry = json!({"type": "LineString", "coordinates": ends});
        json!({"type": "Feature", "properties": {"capacity": 100}, "geometry": geometry})
    };
    let features = json!(Vec::from_iter((0..lines).map(line)));
    format!(r#"{{"type": "FeatureCollection", "features": {features}}}"#)
}

pub fn run(options: &Options, report: &mut Report) -> Result<()> {
    let sizes = if options.quick { [1_000, 10_000] } else { [10_000, 100_000] };
    let columns = [
        "format".to_owned(),
        format!("{} lines", sizes[0]),
        sizes[1].to_string(),
        "growth".to_owned(),
    ];
    report.table("Reading a chain of lines", &columns);
    let mut growths = Figures::new();
    for (name, write) in FORMATS.into_iter().filter(|(name, _)| options.selects(name)) {
        let entrants = sizes.map(|lines| {
            let text = write(lines);
            let read = move || {
                read_network([Source::bytes(name, text.clone())], &ReadOptions::new().supplies())
            };
            local(options, read, move |reading| {
                ensure!(reading?.network().arc_count() == lines, "{name} has other arcs");
                Ok(())
            })
        });
        let [small, large] = race_of(options, entrants)?;
        report.row(&cells![name, small, large, figure(large.over(small))]);
        growths.push((name.to_owned(), large.over(small)));
    }
    report.target(
        "other programs' files: time at ten times the size",
        Goal::EachAtMost(15.0),
        &growths,
    );
    Ok(())
}
