//! Compact typings in format version 2.

use portflow::{CompactTyping, Solver};
use portflow_formats::{Format, Source};
use portflow_saved::{
    Content, read_compact_part, read_part, smaller_form, write_compact, write_typing,
};
use portflow_testkit::{Shape, awkward_on};

use crate::{fixture, fixture_path, plain};

fn read(bytes: impl Into<Vec<u8>>) -> Result<CompactTyping, String> {
    match read_compact_part([Source::bytes("part", bytes)], &plain()) {
        Ok(Content::Compact(typing)) => Ok(typing),
        Ok(Content::Typing(typing)) => Ok(typing.into()),
        Ok(_) => Err("not a typing".into()),
        Err(error) => Err(error.to_string()),
    }
}

fn saved(typing: &CompactTyping, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_compact(typing, format, &mut bytes).unwrap();
    bytes
}

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(fixture_path(name)).unwrap()
}

#[test]
fn version_2_opens_whole_and_is_written_as_it_was() {
    for name in ["typing_v2", "costs_v2"] {
        let [pft, json] = ["pft", "json"].map(|it| stored(&format!("{name}.{it}")));
        for typing in [read(pft.clone()).unwrap(), read(json.clone()).unwrap()] {
            assert!(
                saved(&typing, Format::Pft) == pft && saved(&typing, Format::Json) == json,
                "{name}"
            );
            assert_eq!(typing.has_costs(), name == "costs_v2");
        }
    }
    let typing = read(stored("typing_v2.pft")).unwrap();
    let types = [&["feed"][..], &["a", "c"], &["x"]]
        .map(|it| Solver::new().asking(&typing).type_of(it).unwrap().to_string());
    assert_eq!(types, ["[2, 100/3]", "[0, 3]", "[0, 5]"]);
}

#[test]
fn both_forms_come_back_with_one_typing_and_the_smaller_is_chosen() {
    let (solver, mut versions) = (Solver::new(), [0, 0]);
    for seed in 0..40 {
        let network = awkward_on(seed, &Shape::planar(seed, 5, 0.9), 1 + seed as usize % 8);
        let Ok(compact) = solver.compact(&network).unwrap().into_result() else { continue };
        let table = solver.typing(&network).unwrap().into_result().unwrap();
        let mut listed = Vec::new();
        write_typing(&table, Format::Pft, &mut listed).unwrap();
        let (auto, plain_pft) = (
            saved(&smaller_form(&solver, &compact).unwrap(), Format::Pft),
            saved(&compact, Format::Pft),
        );
        assert!(auto.len() <= listed.len().min(plain_pft.len()), "seed {seed}");
        versions[usize::from(auto[8]) - 1] += 1;
        for bytes in [auto, plain_pft, saved(&compact, Format::Json)] {
            let part = read_part([Source::bytes("part", bytes)], &plain()).unwrap();
            assert!(matches!(part, Content::Typing(typing) if typing == table), "seed {seed}");
        }
    }
    assert!(versions.iter().all(|&count| count > 3), "{versions:?}");
}

#[test]
fn a_changed_body_with_a_true_checksum_is_refused_or_answers() {
    let mut refused = 0;
    for name in ["typing_v2.pft", "costs_v2.pft"] {
        let bytes = stored(name);
        for (at, byte) in
            (24..bytes.len()).flat_map(|at| [0, 1, 7, b'9', 250, 253].map(|it| (at, it)))
        {
            let mut changed = bytes.clone();
            changed[at] = byte;
            let checksum = crc32fast::hash(&changed[24..]).to_le_bytes();
            changed[20..24].copy_from_slice(&checksum);
            match read(changed) {
                Ok(typing) => assert_eq!(
                    Solver::new().asking(&typing).port_types().unwrap().len(),
                    typing.ports().len()
                ),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 1000, "{refused}");
}

#[test]
fn edited_json_is_refused_with_the_cause() {
    for (from, to, cause) in [
        (r#""version": 2"#, r#""version": 4"#, "reads up to version 3"),
        (r#""nodes": 1"#, r#""nodes": 4000000000"#, "does not fit its arcs"),
        (r#""nodes": 1"#, r#""nodes": 0"#, "a whole number below 0"),
        (r#""lower": 2"#, r#""least": 2"#, "the keys here are"),
        (r#""lower": 2,"#, r#""lower": 3,"#, "the flow is given as"),
        (r#""lower": -3, "upper": -1"#, r#""lower": -90, "upper": -80"#, "admits no flow"),
        ("[0, 5, 0, 0]", "[0, 5, 0]", "one entry for each set"),
        ("[0, 2, 2, 3, 2, 3, 3, 4,", "[0, 2, 2, 9, 2, 3, 3, 4,", "not submodular"),
    ] {
        let text = fixture("typing_v2.json");
        assert!(text.contains(from), "{from}");
        let error = read(text.replacen(from, to, 1)).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn saving_and_reading_keep_to_the_solver_and_remember_what_is_left_out() {
    let mut builder = portflow::Network::builder();
    builder.port("feed", portflow::Direction::In, "a", 1..=5);
    builder.port("town", portflow::Direction::Out, "a", 0..);
    let cancellation = portflow::Cancellation::new();
    let solver = Solver::new().cancellation(cancellation.clone());
    let typing = solver.compact(&builder.build().unwrap()).unwrap().into_result().unwrap();
    let (left_out, mut bytes) = (["reactance".to_owned()], Vec::new());
    let saving = portflow_saved::Saving::new(&solver).leaving_out(&left_out);
    saving.compact(&typing, Format::Json, &mut bytes).unwrap();
    let read = || {
        let source = portflow_formats::Source::bytes("part.json", bytes.clone());
        portflow_saved::read_saved([source], &portflow_formats::ReadOptions::new(), &solver)
    };
    assert_eq!(read().unwrap().left_out, left_out);
    cancellation.cancel();
    assert!(read().unwrap_err().to_string().contains("cancelled"));
    assert!(saving.compact(&typing, Format::Json, Vec::new()).is_err());
}
