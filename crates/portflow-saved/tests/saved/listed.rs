//! Saved typings and contracts.

use portflow_formats::{Format, Source};
use portflow_saved::{Content, read_part, write_contract, write_selected_types, write_typing};
use portflow_testkit::awkward;
use portflow_testkit::oracle::types_by_cuts;
use portflow_typing::{Contract, PortLabel, PortSet, Typing};

use crate::{fixture, fixture_path, plain};

fn part(bytes: impl Into<Vec<u8>>) -> Result<Content, String> {
    read_part([Source::bytes("part", bytes)], &plain()).map_err(|error| error.to_string())
}

fn typing(bytes: impl Into<Vec<u8>>) -> Typing {
    let Content::Typing(typing) = part(bytes).unwrap() else { panic!("not read as a typing") };
    typing
}

fn contract(bytes: impl Into<Vec<u8>>) -> Contract {
    let Content::Contract(contract) = part(bytes).unwrap() else {
        panic!("not read as a contract")
    };
    contract
}

fn saved(typing: &Typing, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_typing(typing, format, &mut bytes).unwrap();
    bytes
}

fn pft() -> Vec<u8> {
    std::fs::read(fixture_path("typing_v1.pft")).unwrap()
}

#[test]
fn version_1_files_keep_their_bytes() {
    let expected = typing(pft());
    assert_eq!(
        expected.to_string(),
        "feed : [2, 100/3]\n-town : [-100/3, -2]\nfeed - town : [0, 0]\nMühle : [-0.5, inf]\n"
    );
    assert_eq!(typing(fixture("typing_v1.json")), expected);
    assert_eq!(saved(&expected, Format::Pft), pft());
    assert_eq!(saved(&expected, Format::Json), fixture("typing_v1.json").as_bytes());
    let csv = "ports,min,max\nfeed,2,100/3\n'-town,-100/3,-2\nfeed - town,0,0\nMühle,-0.5,inf\n";
    assert_eq!(saved(&expected, Format::Csv), csv.as_bytes());
}

#[test]
fn typings_of_random_networks_read_back() {
    let mut feasible = 0;
    for network in (0..150).map(awkward) {
        let Some(types) = types_by_cuts(&network) else { continue };
        let ports: Vec<_> =
            network.ports().map(|port| PortLabel::new(port.name(), port.direction())).collect();
        let set =
            |mask: usize| (0..network.ports().len()).filter(|port| mask >> port & 1 == 1).collect();
        let expected = Typing::from_types(ports, (0..).map(set).zip(types)).unwrap();
        for format in [Format::Pft, Format::Json] {
            assert_eq!(typing(saved(&expected, format)), expected);
        }
        feasible += 1;
    }
    assert!(feasible > 30);
}

#[test]
fn every_cut_and_every_changed_bit_of_a_pft_is_refused() {
    let bytes = pft();
    for at in 0..bytes.len() {
        assert!(part(&bytes[..at]).is_err());
        for bit in 0..8 {
            let mut changed = bytes.clone();
            changed[at] ^= 1 << bit;
            assert!(part(changed).is_err());
        }
    }
    let mut newer = bytes;
    newer[8] = 4;
    assert!(part(newer).unwrap_err().contains("version 4"));
}

#[test]
fn a_pft_with_a_true_checksum_is_still_checked() {
    let sealed = |body: &[u8]| {
        [
            &pft()[..12],
            &(body.len() as u64).to_le_bytes(),
            &crc32fast::hash(body).to_le_bytes(),
            body,
        ]
        .concat()
    };
    let huge = [253, 0, 0, 0, 0, 0, 0, 0, 64];
    for before in [&[][..], &[1], &[0], &[0, 1], &[0, 1, 0], &[0, 1, 0, 1]] {
        assert!(part(sealed(&[before, &huge].concat())).unwrap_err().contains("malformed"));
    }
    let ports = b"\x03\x01a\x00\x01b\x00\x01c\x00\x01\x03\x00\x01\x02\x08";
    let cuts = b"01191110".iter().flat_map(|&digit| [1, digit]);
    let error = part(sealed(&ports.iter().copied().chain(cuts).collect::<Vec<_>>())).unwrap_err();
    assert!(error.contains("not submodular"), "{error}");
}

#[test]
fn partial_output_is_never_a_principal_typing() {
    let whole = typing(pft());
    let singles = whole.types().filter(|(set, _)| set.len() == 1);
    let mut selected = Vec::new();
    write_selected_types(
        whole.ports(),
        singles,
        whole.flow().as_ref(),
        Format::Json,
        &mut selected,
    )
    .unwrap();
    let all: PortSet = (0..3).collect();
    let (set, range) = contract(selected).types().last().cloned().unwrap();
    assert_eq!((set, range.to_string()), (all, "[-inf, inf]".to_owned()));

    let (expected, mut marked) = (Contract::from(&whole), Vec::new());
    write_contract(&expected, whole.flow().as_ref(), Format::Json, &mut marked).unwrap();
    assert_eq!(contract(marked), expected);
}

#[test]
fn a_written_list_is_a_contract_if_it_is_partial_or_marked() {
    assert_eq!(
        contract(fixture("contract.json")).to_string(),
        "feed : [0, 40]\n-town : [-inf, -2.5]\n"
    );
    let singles = fixture("contract.json").replace(r#""max": -2.5"#, r#""min": -9, "max": 0"#);
    assert_eq!(
        contract(singles.replace("\"types\"", r#""flow": {"max": 7}, "types""#)).to_string(),
        "feed : [0, 7]\n-town : [-9, 0]\n"
    );

    let lopsided = fixture("typing_v1.json").replace("\"max\": -2", "\"max\": -1");
    let error = part(&*lopsided).unwrap_err();
    assert!(
        error.contains("not a principal typing") && error.contains("`-town` is [-100/3, -1]"),
        "{error}"
    );
    assert_eq!(contract(lopsided.replace("\"feasible\"", "\"contract\"")).types().len(), 4);
}

#[test]
fn other_files_are_networks_or_are_explained() {
    for name in crate::NETWORKS {
        assert!(matches!(part(fixture(name)), Ok(Content::Network(_))), "{name}");
    }
    let edited = |from, to| fixture("typing_v1.json").replace(from, to);
    let files = [
        r#"{"feasible": false, "witness": {"nodes": ["a"], "shortfall": 1}}"#.to_owned(),
        edited("\"feasible\": true", "\"version\": 4"),
        edited("[\"town\"]", "[\"twon\"]"),
        edited("[\"town\"]", "[\"town\", \"town\"]"),
        edited("[\"town\"]", "[\"feed\"]"),
        edited("\"max\": -2", "\"upper\": -2"),
        edited("\"flow\": {\"min\": 2", "\"flow\": {\"min\": 3"),
        edited("\"out\"", "\"output\""),
        fixture("contract.json").replace("types", "typse"),
    ];
    insta::assert_snapshot!(files.map(|text| part(text).unwrap_err()).join("\n"));
}
