//! Commands that write parts for other commands, or read several.
#![cfg(unix)]

mod common;

use common::Scratch;
use serde_json::json;

fn notes(scratch: &Scratch, arguments: &str) -> String {
    String::from_utf8(scratch.shell(&format!("portflow {arguments}")).stderr).unwrap()
}

#[test]
fn parts_of_lone_nodes_compose_like_the_whole() {
    let scratch = Scratch::new();
    for (supply, code) in [(0, 0), (3, 1)] {
        let nodes = json!([{"id": "a", "area": "n", "capacity": 4}, {"id": "lone", "area": "s", "supply": supply}]);
        let arcs =
            json!([{"name": "x", "to": "a", "upper": 5}, {"name": "y", "from": "a", "upper": 9}]);
        scratch.write("whole.json", json!({"nodes": nodes, "arcs": arcs}).to_string());
        assert_eq!(scratch.json("split whole.json --by area -o parts").1["parts"][0]["nodes"], 1);
        let [whole, composed] =
            ["type whole.json", "compose parts/*.json"].map(|it| scratch.json(it));
        assert_eq!([whole.0, composed.0], [code; 2]);
        assert_eq!(whole.1["types"], composed.1["types"]);
    }
}

#[test]
fn a_port_flag_goes_to_the_part_that_has_its_node() {
    let scratch = Scratch::new();
    scratch.write("west.csv", "name,from,to,upper\n,a,b,7\ntie,b,,9");
    scratch.write("east.csv", "name,from,to,upper\ntie,,c,9\n,c,d,4\n,c,e,1");
    let (code, typing) = scratch.json("compose west.csv east.csv --in a --out town=d,e");
    assert_eq!((code, &typing["flow"]), (0, &json!({"min": 0, "max": 5})));
    let refusal = notes(&scratch, "compose west.csv east.csv --in z");
    assert!(refusal.contains("no part has a node for the port `z`"), "{refusal}");
}

#[test]
fn comparing_with_an_infeasible_part_is_a_no_in_the_users_own_names() {
    let scratch = Scratch::new();
    let part = |capacity: u32| {
        let arcs = json!([{"name": "x", "to": "u", "upper": 9}, {"name": "y", "from": "u", "lower": 5, "upper": 9}]);
        json!({"nodes": [{"id": "u", "capacity": capacity}], "arcs": arcs}).to_string()
    };
    scratch.write("old.json", part(9));
    scratch.write("new.json", part(3));
    let (code, result) = scratch.json("compare old.json new.json");
    assert_eq!(
        (code, &result["substitutable"], &result["equal"]),
        (1, &json!(false), &json!(false))
    );
    assert_eq!(result["witness"]["part"], "new.json");
    let reason = result["witness"]["reason"].as_str().unwrap();
    assert!(reason.starts_with("node u must let out at least 5"), "{reason}");
}

#[test]
fn writing_a_network_with_closed_zones_says_so() {
    let scratch = Scratch::new();
    let convert =
        |file: &str| notes(&scratch, &format!("convert fixtures/formats/{file} -o copy.json"));
    assert!(convert("valley_net.tntp").contains("the links of zones are written with no capacity"));
    assert!(!convert("valley.csv").contains("zones"));
}

#[test]
fn an_arc_answers_to_the_labels_of_its_ends() {
    let scratch = Scratch::new();
    scratch.write(
        "net.gml",
        r#"graph [ node [ id 0 label "UK" ] node [ id 1 label "FR" ] edge [ source 0 target 1 capacity 8 ] ]"#,
    );
    assert_eq!(scratch.json("flow net.gml --in UK --out FR --set FR,UK=-3:8").1["value"], 3);
}

#[test]
fn refusals_name_the_missing_ports_and_the_node_capacity() {
    let scratch = Scratch::new();
    scratch.write("fan.csv", "from,to,upper\nh,x,4\nh,y,4\nh,z,4\nx,y,4\ny,z,4");
    scratch.write("nodes.csv", "node,node_capacity\nh,5");
    assert!(notes(&scratch, "reduce fan.csv -o small.json").contains("nothing would be left"));
    assert!(!scratch.path("small.json").exists());
    let refusal = notes(&scratch, "type fan.csv nodes.csv --in x --out z --engine paper");
    assert!(refusal.contains("counting the arcs that enforce its node capacities"), "{refusal}");
}
