//! Damaged files never panic, and their errors point into the line that they show.

use portflow_formats::Source;
use portflow_saved::read_part;

use crate::{NETWORKS, fixture, plain};

#[test]
fn seeded_damage_gives_a_result_or_a_sound_error() {
    let pieces = [
        "",
        "\"",
        "'",
        "\n",
        ",",
        ";",
        "[",
        "]",
        "{",
        "<",
        ">",
        "&",
        "é",
        "-",
        "%",
        "...",
        "(",
        " ",
        "\t",
        "99999999999999999999",
        "\u{feff}",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for name in NETWORKS.into_iter().chain(["typing_v1.json", "contract.json", "graded_v3.json"]) {
        let original = fixture(name);
        for _ in 0..400 {
            let mut text = original.clone();
            for _ in 0..random.usize(1..4) {
                let start = text.floor_char_boundary(random.usize(..=text.len()));
                let end = text.floor_char_boundary(start + [0, 1, 5, 5000][random.usize(..4)]);
                text.replace_range(start..end, pieces[random.usize(..pieces.len())]);
            }
            let Err(error) = read_part([Source::bytes(name, &*text)], &plain().supplies()) else {
                continue;
            };
            assert_eq!(error.file(), Some(name), "{text}");
            if let Some((line, span)) = error.line_text().zip(error.span()) {
                assert!(line.get(span).is_some(), "{text}");
                assert!(
                    text.split('\n').nth(error.line().unwrap() - 1).unwrap().contains(line),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let deep = 200_000;
    let files = [
        format!("{{\"arcs\": {}{}}}", "[".repeat(deep), "]".repeat(deep)),
        format!("graph [ {}{} ]", "node [ ".repeat(deep), "]".repeat(deep)),
        format!("<graphml>{}", "<graph edgedefault='directed'><node id='a'>".repeat(deep)),
        format!("mpc.bus = {}{}", "[".repeat(deep), "]".repeat(deep)),
    ];
    for text in files {
        let error = read_part([Source::bytes("deep", text)], &plain()).unwrap_err();
        assert!(error.line_text().is_none_or(|line| line.len() <= 400));
    }
}
