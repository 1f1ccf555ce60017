//! Ports from options.

use portflow_graph::Direction::{Both, In, Out};

use crate::{arcs, fixture, plain, read};

#[test]
fn groups_get_a_hub_and_ports_come_last() {
    let options = plain().port(Out, "c").port(In, "north=a, b,a").port(Both, "tie=b");
    assert_eq!(
        arcs("from,to,upper\na,c,1\nb,c,2", &options),
        "a>c [0, 1]; b>c [0, 2]; north (group)>a [0, inf]; north (group)>b [0, inf]; \
         out c c> [0, inf]; in north >north (group) [0, inf]; both tie >b [-inf, inf]"
    );
}

#[test]
fn names_may_hold_commas_and_equals_signs() {
    let text = "from,to,upper\nx=1,\"Paris, Nord\",1\nParis,x=1,1";
    let options = plain().port(In, "x=1").port(In, "Paris, Nord").port(Out, "g=Paris, Nord,x=1");
    assert_eq!(
        arcs(text, &options),
        "x=1>Paris, Nord [0, 1]; Paris>x=1 [0, 1]; Paris, Nord>g (group) [0, inf]; x=1>g (group) [0, inf]; \
         in x=1 >x=1 [0, inf]; in Paris, Nord >Paris, Nord [0, inf]; out g g (group)> [0, inf]"
    );
}

#[test]
fn a_unique_label_names_a_node() {
    let outline = arcs(&fixture("valley.graphml"), &plain().port(In, "Mühle").port(Out, "2"));
    assert!(outline.ends_with("in Mühle >1 [0, inf]; out 2 2> [0, inf]"), "{outline}");
}

#[test]
fn no_flow_passes_through_a_zone() {
    let text = fixture("valley_net.tntp");
    assert_eq!(
        arcs(&text, &plain().port(In, "1").port(Out, "2")),
        "1>3 [0, 1500]; 3>1 [0, 0]; 3>2 [0, 900]; 2>4 [0, 0]; 3>4 [0, 100]; 4>3 [0, 100]; \
         in 1 >1 [0, inf]; out 2 2> [0, inf]"
    );
    assert_eq!(
        arcs(&text, &plain().port(In, "2").port(Out, "back=2")),
        "1>3 [0, 0]; 3>1 [0, 0]; 3>2 (arrivals) [0, 900]; 2>4 [0, 800]; 3>4 [0, 100]; 4>3 [0, 100]; \
         in 2 >2 [0, inf]; out back 2 (arrivals)> [0, inf]"
    );
    let two_way = arcs(&text, &plain().two_way().port(In, "1"));
    assert!(
        two_way
            .starts_with("1>3 [0, 1500]; 3>1 [-1400, 0]; 3>2 [0, 0]; 2>4 [0, 0]; 3>4 [-100, 100]")
    );
}

#[test]
fn the_hint_names_nodes_that_flow_can_join() {
    let hint = |text: &str| read(text, &plain()).unwrap().port_hint();
    let expected = "the network has no ports: add some with --in, --out or --port, for example";
    assert_eq!(
        hint("from,to,upper\nO'Hare,b,1\nc,d,1").unwrap(),
        format!(r"{expected} --in O'Hare --out b")
    );
    assert_eq!(hint(&fixture("valley.csv")), None);
}
