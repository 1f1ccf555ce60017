//! Format version 3: guarantees, and what a `.pft` file remembers as left out.

use fastrand::Rng;
use portflow::{Amount, Assembly, GradedTyping, Network, PortSet, Solver, Split, Survivor};
use portflow_formats::{Format, Source};
use portflow_saved::{Content, Saved, Saving, read_part, read_saved};
use portflow_testkit::awkward_of_size;

use crate::{fixture, fixture_path, plain};

const GRADED: [&str; 2] = ["graded_v3", "graded_table_v3"];

fn read(bytes: impl Into<Vec<u8>>) -> Result<Saved, String> {
    read_saved([Source::bytes("part", bytes)], &plain(), &Solver::new())
        .map_err(|it| it.to_string())
}

fn stored(name: &str) -> Vec<u8> {
    std::fs::read(fixture_path(name)).unwrap()
}

fn saved(typing: &GradedTyping, left_out: &[String], format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    Saving::new(&Solver::new()).leaving_out(left_out).graded(typing, format, &mut bytes).unwrap();
    bytes
}

/// The same file with another body, and a header that is true of it.
fn with_body(file: &[u8], body: &[u8]) -> Vec<u8> {
    let (length, checksum) = (body.len() as u64, crc32fast::hash(body));
    [&file[..12], &length.to_le_bytes(), &checksum.to_le_bytes(), body].concat()
}

fn ends(survivor: &Survivor, names: &[&str]) -> [Amount; 2] {
    let found = survivor.type_of(&PortSet::named(survivor.ports(), names).unwrap()).unwrap();
    [found.min().clone(), found.max().clone()]
}

#[test]
fn guarantees_open_whole_and_are_written_as_they_were() {
    for name in GRADED {
        let [pft, json] = ["pft", "json"].map(|it| stored(&format!("{name}.{it}")));
        for file in [&pft, &json] {
            let Saved { graded, left_out, .. } = read(file.clone()).unwrap();
            let typing = graded.unwrap();
            assert_eq!(left_out, ["reactance"]);
            assert!(saved(&typing, &left_out, Format::Pft) == pft, "{name}");
            assert_eq!(read(saved(&typing, &left_out, Format::Json)).unwrap().left_out, left_out);
            let feed = [0, 1, 2].map(|losses| {
                let survivor = Solver::new().survive(&typing, losses).unwrap().into_result();
                ends(&survivor.unwrap(), &["feed"]).map(|end| end.to_string()).join(" ")
            });
            assert_eq!(feed, ["2 100", "2 175/3", "2 40/3"], "{name}");
            let part = read_part([Source::bytes("part", file.clone())], &plain()).unwrap();
            let Content::Typing(intact) = part else { panic!("{name} is no typing") };
            assert_eq!(intact.type_of(["feed"]).unwrap().to_string(), "[2, 100]");
        }
    }
}

#[test]
fn a_plain_typing_takes_version_3_only_to_remember_what_was_left_out() {
    for name in ["tables_v3.pft", "compact_v3.pft"] {
        let Saved { content, left_out, graded, .. } = read(stored(name)).unwrap();
        assert!(graded.is_none() && left_out == ["reactance"], "{name}");
        let solver = Solver::new();
        let write = |left_out: &[String]| {
            let (saving, mut bytes) = (Saving::new(&solver).leaving_out(left_out), Vec::new());
            match &content {
                Content::Typing(typing) => saving.typing(typing, Format::Pft, &mut bytes).unwrap(),
                Content::Compact(typing) => {
                    saving.compact(typing, Format::Pft, &mut bytes).unwrap()
                }
                _ => panic!("{name} is no typing"),
            }
            bytes
        };
        assert!(write(&left_out) == stored(name), "{name}");
        assert_eq!(write(&[])[8], if name.starts_with("tables") { 1 } else { 2 });
    }
}

#[test]
fn parts_that_are_saved_in_any_form_compose_to_the_guarantee_of_the_whole() {
    let (solver, mut counts) = (Solver::new(), [0; 3]);
    let survive =
        |network: &Network, losses| solver.survive(network, losses).unwrap().into_result();
    for seed in 0..240 {
        let (mut rng, losses) = (Rng::with_seed(seed), 1 + seed as usize % 3);
        let network = awkward_of_size(seed, 4, 9, 3);
        let Ok(whole) = survive(&network, losses) else { continue };
        let mut parts = Vec::new();
        for part in Split::balanced(&network, 2 + seed as usize % 2).unwrap().parts() {
            let survivor = survive(part.network(), losses).unwrap();
            let is_table = part.network().ports().len() <= 7 && rng.bool();
            let typing = if is_table { survivor.table() } else { survivor.typing() }.unwrap();
            let format = if rng.bool() { Format::Pft } else { Format::Json };
            let back = read(saved(&typing, &[], format)).unwrap().graded.unwrap();
            assert_eq!(back.record(), typing.record(), "{seed}");
            parts.push(back);
        }
        rng.shuffle(&mut parts);
        let mut assembly = Assembly::new();
        parts.iter().for_each(|part| _ = assembly.add("part", part));
        let composed = solver.survive_composed(&assembly, losses).unwrap().into_result().unwrap();
        for (set, _) in whole.types().unwrap() {
            let names: Vec<&str> = set.iter().map(|port| whole.ports()[port].name()).collect();
            assert_eq!(ends(&composed, &names), ends(&whole, &names), "{seed}");
        }
        counts[losses - 1] += 1;
    }
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}

#[test]
fn a_changed_body_with_a_true_checksum_is_refused_or_answers() {
    let mut counts = [0; 2];
    for name in GRADED {
        let file = stored(&format!("{name}.pft"));
        for (at, byte) in
            (24..file.len()).flat_map(|at| [0, 1, 3, b'-', b'9', 253].map(|it| (at, it)))
        {
            let mut body = file[24..].to_vec();
            body[at - 24] = byte;
            let typing = read(with_body(&file, &body)).ok().and_then(|saved| saved.graded);
            counts[usize::from(typing.is_some())] += 1;
            let Some(typing) = typing else { continue };
            let survivor = Solver::new().survive(&typing, typing.losses()).unwrap();
            survivor.into_result().iter().for_each(|it| assert!(!it.types().unwrap().is_empty()));
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn a_section_that_is_unknown_or_repeated_is_refused() {
    let file = stored("graded_v3.pft");
    let with_more =
        |more: &[u8]| read(with_body(&file, &[&file[24..], more].concat())).unwrap_err();
    assert!(
        with_more(b"\x06stores").contains("a section `stores` that this release does not know")
    );
    assert!(with_more(b"\x05model\x00").contains("malformed"));
}

#[test]
fn edited_json_is_refused_with_the_cause() {
    for (from, to, cause) in [
        (r#""survive": 2"#, r#""survive": 1"#, "at most one for each further loss"),
        (r#""survive": 2"#, r#""survive": -1"#, "no count of losses"),
        (r#""survive": 2"#, r#""kind": 2"#, "no kind that this release knows"),
        (r#""version": 3,"#, "", "lists guarantees, and is no typing"),
        (r#""reliable": ["#, r#""reliable": ["gate", "#, "no such port"),
        (r#""forced": ["#, r#""forced": [{"port": "feed", "min": 1, "max": 2}, "#, "listed twice"),
        (r#""forward": ["#, r#""forward": [-1, "#, "a capacity"),
        (r#""forward""#, r#""upper""#, "the keys here are"),
    ] {
        let text = fixture("graded_v3.json");
        assert!(text.contains(from), "{from}");
        let error = read(text.replacen(from, to, 1)).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
