//! Commands that write parts for other commands, or read several.
#![cfg(unix)]

mod common;
mod guarantees;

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

#[test]
fn the_parts_of_a_split_are_the_whole_again() {
    let scratch = Scratch::new();
    for (network, question) in
        [("county", "serve"), ("county", "cost --set spur=-12:12"), ("ring", "cost --physics")]
    {
        scratch.json(&format!("split fixtures/{network}.json --parts 3 -o {network}"));
        let [whole, parts] = [format!("fixtures/{network}.json"), format!("{network}/*.json")]
            .map(|files| scratch.json(&format!("{question} {files} --decimals 4")));
        assert_eq!(whole.0, parts.0);
        assert_eq!(
            whole.1["arcs"].as_array().unwrap().len(),
            parts.1["arcs"].as_array().unwrap().len()
        );
        for field in ["cost", "unserved", "prices"] {
            assert_eq!(whole.1[field], parts.1[field], "{question}: {field}");
        }
    }
}

#[test]
fn parts_meet_only_at_their_ports() {
    let scratch = Scratch::new();
    scratch.write("up.csv", "name,from,to,upper\nfeed,,1,inf\n,1,2,9\ntie,2,,4");
    scratch.write("down.csv", "name,from,to,upper\ntie,,1,6\n,1,2,9\ntown,2,,inf");
    let (_, flow) = scratch.json("flow up.csv down.csv");
    assert_eq!(flow["arcs"][2], json!({"name": "tie", "from": "up.2", "to": "down.1", "flow": 4}));
    assert!(notes(&scratch, "flow up.csv down.csv").contains("nodes of one name stay apart"));
    assert!(notes(&scratch, "flow up.csv up.csv").contains("both are `in` ports"));
}

#[test]
fn a_neighbours_typing_is_blamed_and_never_listed() {
    let scratch = Scratch::new();
    scratch.json("split fixtures/county.json --by area -o parts");
    scratch.json("type parts/west.json --costs -o west.pft");
    scratch.json("type parts/west.json --set 'plant->mine=-30:30' -o weak.json");
    let cost = |files| scratch.json(&format!("cost {files} --set spur=-12:12")).1;
    let beside = cost("parts/east.json west.pft");
    assert_eq!(beside["cost"], cost("fixtures/county.json")["cost"]);
    assert_eq!(beside["prices"], json!({"city": 45, "turbine": 45, "port": 45, "village": 45}));
    assert_eq!(beside["arcs"][0], json!({"name": "trunk", "from": null, "to": "city", "flow": 60}));
    assert_eq!(cost("parts/east.json weak.json")["model"]["left_out"], json!(["cost"]));

    // The mine takes 25 of the 30 that reach it, and never goes short itself.
    let (code, served) = scratch.json("serve parts/east.json weak.json");
    assert_eq!(
        (code, &served["unserved"], &served["cut"]["parts"]),
        (1, &json!(7), &json!(["weak.json"]))
    );
    assert_eq!(scratch.json("risk parts/east.json weak.json").1["unserved_energy"]["mean"], 7.0);
    for (kind, count) in [("", 5), ("--nodes", 4), ("--producers", 1)] {
        let (_, study) = scratch.json(&format!("outages parts/east.json weak.json --serve {kind}"));
        assert_eq!(study["outages"].as_array().unwrap().len(), count, "{kind}");
    }
}

#[test]
fn a_table_beside_a_network_is_obeyed_or_refused() {
    let scratch = Scratch::new();
    scratch.write(
        "own.csv",
        "name,from,to,upper,build_cost\nfeed,,a,inf,\n,a,b,2,1\nx,a,,4,\ny,b,,9,",
    );
    scratch
        .write("far.csv", "name,from,to,upper\nx,,m,inf\ny,,m,inf\n,m,n,5\np,n,,3\nq,n,,3\nr,n,,3");
    scratch.json("type far.csv -o far.json");
    let (_, flow) = scratch.json("flow own.csv far.json");
    assert_eq!((&flow["value"], &flow["cut"]["parts"]), (&json!(5), &json!(["far.json"])));
    assert_eq!(scratch.json("serve own.csv far.json --at p=3 --at q=3").1["unserved"], 1);
    assert_eq!(scratch.json("outages own.csv far.json").1["outages"][1]["flow"]["max"], 4);
    let verdicts =
        ["p=3 q=2", "p=3 q=3"].map(|it| scratch.json(&format!("check own.csv far.json {it}")).0);
    assert_eq!(verdicts, [0, 1]);
    assert!(notes(&scratch, "risk own.csv far.json").contains("--as network"));
}

#[test]
fn what_is_built_beside_a_typing_is_saved_without_it() {
    let scratch = Scratch::new();
    scratch.write(
        "own.csv",
        "name,from,to,lower,upper,build_cost\nx,,a,0,9,\n,a,b,0,2,3\ntown,b,,6,6,",
    );
    for (most, code) in [(7, 0), (5, 1)] {
        scratch.write("far.csv", format!("name,from,to,upper\nfeed,,m,inf\n,m,n,{most}\nx,n,,inf"));
        scratch.json("type far.csv -o far.pft");
        let (status, plan) = scratch.json("build own.csv far.pft --write wider.json");
        assert_eq!(status, code);
        assert!(plan["cost"] == 12 || plan["cut"]["parts"] == json!(["far.pft"]), "{plan}");
    }
    assert_eq!(scratch.json("flow wider.json").1["arcs"].as_array().unwrap().len(), 3);
}

#[test]
fn one_workbook_holds_arcs_nodes_demands_and_steps() {
    let scratch = Scratch::new();
    let answer =
        |question: &str| scratch.json(&format!("{question} fixtures/plan.xlsx --supplies")).1;
    assert_eq!(answer("serve")["unserved_energy"], 24);
    assert_eq!(answer("serve --sheet arcs --sheet nodes --sheet loads")["demand"], 35);
    assert_eq!(answer("route")["value"], 0.5);
    assert_eq!(answer("risk")["hours"], 24);
    assert!(
        notes(&scratch, "cost fixtures/plan.xlsx --supplies")
            .contains("the sheet `steps` as steps")
    );
}
