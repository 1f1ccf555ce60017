//! Every kind of table, as spreadsheets save it.

use portflow_formats::{
    ReadError, Source, read_assignments, read_demands, read_outage_rates, read_pairs, read_series,
};
use portflow_graph::{Cost, Direction, Network};
use portflow_typing::PortLabel;

use crate::{assert_says, fixture, outline, plain, read, read_files, remarks};

const ARCS: (&str, &str) = ("arcs", "from,to,capacity,cost\na,b,9,1\nb,c,9,1");

#[test]
fn money_is_read_as_it_is_formatted() {
    let cost = |cells: &str| {
        let rows: String = cells.split('|').map(|cell| format!("a;b;1;{cell}\n")).collect();
        let reading = read(format!("from;to;capacity;cost\n{rows}"), &plain().costs()).unwrap();
        reading.require_costs().map(|()| reading.network().arcs().next().unwrap().cost().unwrap())
    };
    let prices = [
        ("$2.50", "2.5"),
        ("-$1,200.50", "-1200.5"),
        ("($3.00)", "-3"),
        ("$ -", "0"),
        ("1.200 €|0,5 €", "1200"),
        ("EUR 7", "7"),
    ];
    for (cells, price) in prices {
        let price: portflow_graph::Amount = price.parse().unwrap();
        assert_eq!(cost(cells), Ok(Cost::per_unit(price)), "{cells}");
    }
    assert_says(cost("$2|3 €").unwrap_err(), "`3 €` is not in $");
    assert_says(cost("2$50").unwrap_err(), "not a number");
}

#[test]
fn a_table_of_nodes_follows_the_rules_for_tables() {
    let nodes = "Plants\nnode;supply_max;supply_cost\n;MW;€/MWh\na;80,5;1.200\nSubtotal;80,5;\nb;1;\nTotal;81,5;";
    let reading = read_files(&[ARCS, ("nodes", nodes)], &plain().costs()).unwrap();
    assert_eq!(outline(reading.network()), "a>b [0, 9]; b>c [0, 9]; a [0, 80.5]; b [0, 1]");
    let (_, plant) = reading.network().separate_supplies().next().unwrap();
    assert_eq!(plant.cost(), Some(&Cost::linear(1200)));
    for words in ["totals was skipped", "units was skipped", "`supply_cost` is empty"] {
        assert_says(remarks(&reading), words);
    }
    let unclear =
        read_files(&[ARCS, ("nodes", "node;supply_max;supply_cost\na;8;1.200")], &plain().costs());
    assert_says(unclear.unwrap().require_costs().unwrap_err(), "--decimal");
}

#[test]
fn a_node_that_is_out_of_service_passes_nothing() {
    let nodes = ("nodes", "node,supply_max,in_service\na,5,false\nb,5,true");
    let reading = read_files(&[nodes, ARCS], &plain()).unwrap();
    assert_eq!(outline(reading.network()), "a>b [0, 0]; b>c [0, 9]; b [0, 5]");
}

#[test]
fn a_column_that_looks_meant_is_named() {
    let told = |files: &[_]| remarks(&read_files(files, &plain().costs()).unwrap());
    assert_says(
        told(&[ARCS, ("nodes", "node,supply_max,cost\na,5,3")]),
        "`supply_cost` prices a supply",
    );
    assert_says(told(&[("arcs", "from,to,cap,cost\na,b,1,\nb,c,1,2")]), "where `cost` is empty");
    assert_says(told(&[("arcs", "from,to,cap,hour\na,b,1,1")]), "`hour` was not used");
    assert_says(told(&[("arcs", "from,to,cap,losses\na,b,1,0.1")]), "`losses` was left out");
    assert_says(told(&[ARCS, ("more", "from,to,cap")]), "more: there are no rows");
}

fn demands(network: &Network, text: &str) -> Result<String, ReadError> {
    let demands = read_demands(Source::bytes("demands", text), network, &plain())?;
    let each = demands.iter().map(|(from, to, amount)| {
        format!("{}>{} {amount}", network.node_name(from), network.node_name(to))
    });
    Ok(each.chain(demands.warnings().to_vec()).collect::<Vec<_>>().join("; "))
}

#[test]
fn a_table_of_demands_says_what_it_chose() {
    let network = read(ARCS.1, &plain()).unwrap().into_network();
    let demands = |text| demands(&network, text);
    assert_eq!(demands("orig_taz,dest_taz,total\na,a,\na,c,8").unwrap(), "a>c 8");
    assert_eq!(demands("year,from,to,amount\n2030,a,c,1\n2030,a,b,2").unwrap(), "a>c 1; a>b 2");
    assert_says(
        demands("hour,from,to,amount\n1,a,c,1\n2,a,c,2").unwrap(),
        "a>c 3; demands: `hour` was not used",
    );
    assert_says(demands("from,to,value,weight\na,c,1,2").unwrap(), "are `value`, and not `weight`");
    assert_says(demands("from,to,amount\n").unwrap_err(), "no rows");
    let pairs = |text| read_pairs(Source::bytes("pairs", text), &network, &plain());
    assert_eq!(pairs("from,to,amount\na,c,1\nTotal,,1").unwrap().as_slice().len(), 1);
    assert!(pairs("from,to\n").unwrap().as_slice().is_empty());
}

#[test]
fn gmns_demands_are_between_zones() {
    let nodes = "node_id,zone_id,node_type\na,2,\nb,1.0,\nc,1.0,centroid\nd,3,\ne,3,";
    let network = read_files(&[ARCS, ("node", nodes)], &plain()).unwrap().into_network();
    let trip = |to| demands(&network, &format!("o_zone_id,d_zone_id,volume\n2,{to},5"));
    assert_eq!(trip("1").unwrap(), "a>c 5");
    assert_says(trip("3").unwrap_err(), "has the nodes `d`, `e`");
    assert_says(trip("b").unwrap_err(), "no node has the `zone_id` `b`");
}

#[test]
fn totals_and_units_are_no_assignments() {
    let ports = [PortLabel::new("feed", Direction::In)];
    let table = Source::bytes("hours", "hour,feed\n,MW\n1,5\nhour,feed\n2,6\nTotal,11");
    let rows = read_assignments(table, &ports, &plain()).unwrap();
    assert_eq!(rows.iter().map(|(line, _)| line).collect::<Vec<_>>(), [3, 5]);
    assert_says(rows.warnings().join("\n"), "totals");
}

#[test]
fn a_nomination_is_converted_to_its_networks_unit() {
    let network =
        read(fixture("valley.net").replace("1000m_cube_per_hour", "m_cube_per_s"), &plain())
            .unwrap();
    let port = network.network().ports().next().unwrap();
    let nomination = format!(
        r#"<boundaryValue><scenario><node id="{}"><flow bound="both" value="144" unit="1000m_cube_per_hour"/></node></scenario></boundaryValue>"#,
        port.name()
    );
    let ports = [PortLabel::new(port.name(), port.direction())];
    let rows = read_assignments(
        Source::bytes("day", nomination),
        &ports,
        &plain().flow_unit(network.flow_unit().unwrap()),
    )
    .unwrap();
    let expected =
        [(port.name().to_owned(), portflow_graph::Amount::from(40))].into_iter().collect();
    assert_eq!(rows.iter().next().unwrap().1, &expected);
}

#[test]
fn steps_and_outage_rates_follow_the_rules_for_tables() {
    let nodes = ("nodes", "node,supply_max,demand\na,9,\nc,,5");
    let mut network = read_files(&[ARCS, nodes], &plain().supplies()).unwrap().into_network();
    let tables = [
        "Loads\nstep;hours;c\n;h;MW\nday;0,5;1.200\nSubtotal;0,5;1.200\nnight;2;7\nTotal;2,5;1.207\nSource: meters",
        "step,hours,c\n-,-,-\nday,0.5,1200\nstep,hours,c\nnight,2,7\n```",
        r#"[{"step": "day", "hours": 0.5, "c": 1200}, {"step": "night", "hours": 2, "c": 7}]"#,
    ];
    for table in tables {
        let (series, _) = read_series([Source::bytes("steps", table)], &network, &plain()).unwrap();
        assert_eq!(series.hours(), ["0.5".parse().unwrap(), 2.into()], "{table}");
        assert_says(outline(&series.network_at(&network, 0)), "c [-1200, -1200]");
    }
    let rates = "from;to;outage_rate\n;;p.u.\na;b;0,25\nb;c;\nTotal;;0,25";
    let told = read_outage_rates(Source::bytes("rates", rates), &mut network, &plain()).unwrap();
    for words in ["units was skipped", "totals was skipped", "the rate is empty"] {
        assert_says(told.join("\n"), words);
    }
    assert_says(crate::fields(&network), "outage_rate 0.25");
    let percent = Source::bytes("rates", rates.replace("p.u.", "%"));
    assert_says(
        read_outage_rates(percent, &mut network, &plain()).unwrap_err(),
        "put `%` in the header",
    );
    let empty = read_files(&[ARCS, ("nodes", "node,demand")], &plain().supplies());
    assert_says(empty.unwrap_err(), "no rows");
}
