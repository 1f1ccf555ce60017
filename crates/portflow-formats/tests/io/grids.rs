//! The laws and the dispatch that MATPOWER and PyPSA give a grid.

use portflow_formats::{ReadOptions, Reading};
use portflow_graph::Field;

use crate::{assert_says, fields, outline, plain, read, read_files, remarks};

const CASE: &str = "function mpc = case
mpc.baseMVA = 50;
mpc.bus = [1 3 0 0 0 0 1 1 0 10; 2 1 1400 0 0 0 1 1 0 10];
mpc.gen = [1 7 0 0 0 1 100 1 20 0];
mpc.branch = [
  1 2 0 0.1 0 9 0 0 0 0 1 -360 360
  1 2 0 -0.1 0 9 0 0 1.05 -90 1 0 0
  1 2 0 0 0 9 0 0 0 0 1 0 45];
mpc.dcline = [
  1 2 1 4 0 0 0 1 1 0 60 0 0 0 0 1 0.05
  1 2 1 0 0 0 0 1 1 -60 60 0 0 0 0 0 0.05];
";

#[test]
fn a_matpower_case_has_its_own_dc_model() {
    let expected = [
        "reactance 0.002",
        "reactance -0.0021, shift -1.57079632679",
        "reactance 0, angle_min 0, angle_max 0.785398163397",
        "efficiency 0.95, fixed_loss 1, set_point 4",
        "2 gets -0.05",
        "1: reference 1",
        "1: set_point 7",
    ];
    assert_eq!(fields(read(CASE, &plain().supplies()).unwrap().network()), expected.join("; "));
}

#[test]
fn code_that_converts_whole_columns_is_followed() {
    let with = |code: &str| read(format!("{CASE}{code}"), &plain().supplies());
    let feeder = with(
        "Vbase = mpc.bus(1, BASE_KV) * 1e3; Sbase = mpc.baseMVA * 1e6;
         mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / Sbase);
         mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;",
    );
    let feeder = feeder.unwrap().into_network();
    assert_says(outline(&feeder), "2 [-1.4, -1.4]");
    assert_says(fields(&feeder), "reactance 0.001;");
    for code in [
        "mpc.bus(:, PD) = mpc.bus(:, PD) * 2 + 1;",
        "mpc.bus(:, PD) = mpc.bus(:, QD) * 2;",
        "mpc.bus(2, PD) = mpc.bus(2, PD) * 2;",
        "if big\n mpc.bus(:, PD) = mpc.bus(:, PD) * 2;\n end",
        "k = 2; k = rand(); mpc.bus(:, PD) = mpc.bus(:, PD) * k;",
        "k = 2; if big, k = 3; end; mpc.bus(:, PD) = mpc.bus(:, PD) * k;",
    ] {
        assert_says(with(code).unwrap_err(), "code is not run");
    }
    let changed = with("mpc.branch(2, BR_X) = 0.3;").unwrap();
    assert_says(changed.require_fields(&[Field::Reactance]).unwrap_err(), "code is not run");
}

fn export(files: &[(&str, &str)], options: ReadOptions) -> Reading {
    read_files(files, &options.supplies()).unwrap()
}

#[test]
fn pypsa_gives_lines_and_transformers_reactances_per_unit() {
    let lines = "name,bus0,bus1,s_nom,x,r,b,type,length,num_parallel,v_ang_max
        plain,a,b,9,20,1,5,,,3,inf
        typed,a,b,9,20,1,5,243-AL1/39-ST1A 110.0,100,2,90
        own,a,b,9,,,,mine,10,,
        direct,d,e,9,20,4,,,,,";
    let files = [
        ("line_types.csv", "name,r_per_length,x_per_length\nmine,0.1,0.5"),
        ("lines.csv", lines),
        (
            "transformers.csv",
            "name,bus0,bus1,s_nom,x,tap_ratio,phase_shift\nstep,b,c,50,0.1,1.1,90",
        ),
        ("generators.csv", "name,bus,p_nom,control\nfirst,a,1,PQ\nsecond,b,1,Slack\nthird,e,1,PQ"),
        ("buses.csv", "name,v_nom,carrier\na,100,AC\nb,100,AC\nc,20,AC\nd,2,DC\ne,2,DC"),
    ];
    let expected = [
        "reactance 0.002",
        "reactance 0.00195, angle_min -1.57079632679, angle_max 1.57079632679, circuits 2, length 100",
        "reactance 0.0005, length 10",
        "reactance 1",
        "reactance 0.0022, shift 1.57079632679",
        "b: reference 1",
        "e: reference 1",
    ];
    assert_eq!(fields(export(&files, plain()).network()), expected.join("; "));
    let unknown = export(&files[1..], plain());
    assert_says(unknown.require_fields(&[Field::Reactance]).unwrap_err(), "lines.csv:4: `mine`");
}

#[test]
fn a_pypsa_link_delivers_in_proportion_whichever_way_it_runs() {
    let links = "name,bus0,bus1,bus2,p_nom,p_min_pu,efficiency,efficiency2
        chp,gas,power,heat,10,0,0.4,0.5
        cable,power,far,,10,-1,0.9,1
        pump,power,heat,,10,0,1,1";
    let reading = export(&[("links.csv", links), ("links-efficiency.csv", ",pump\n0,3")], plain());
    assert_eq!(
        fields(reading.network()),
        "efficiency 0.4, heat gets 0.5; far gets -0.1; efficiency 3"
    );
}

#[test]
fn pypsa_holds_an_asset_at_its_set_point_since_its_first_version() {
    let units = ("generators.csv", "name,bus,p_nom,p_set\nheld,a,50,10\nfree,b,50,");
    let now = export(&[units], plain()).into_network();
    assert_eq!((&*outline(&now), &*fields(&now)), ("a [10, 10]; b [0, 50]", "a: set_point 10"));
    let early = export(&[("network.csv", "name,pypsa_version\ngrid,0.25.1"), units], plain())
        .into_network();
    assert_eq!((&*outline(&early), &*fields(&early)), ("a [0, 50]; b [0, 50]", "a: set_point 10"));
}

#[test]
fn a_pypsa_asset_has_the_size_that_is_set_or_was_built() {
    let files = [
        ("lines.csv", "name,bus0,bus1,s_nom_extendable,s_nom_opt\nspan,a,b,True,8"),
        (
            "generators.csv",
            "name,bus,p_nom_extendable,p_nom_set,p_nom_opt\nset,a,True,60,60\nfree,b,True,,5",
        ),
    ];
    assert_eq!(
        outline(export(&files, plain()).network()),
        "a>b [-inf, inf]; a [0, 60]; b [0, inf]"
    );
    let built = export(&files, plain().capacity("s_nom_opt"));
    assert_eq!(outline(built.network()), "a>b [-8, 8]; a [0, 60]; b [0, 5]");
}

#[test]
fn what_pypsa_states_and_no_field_holds_is_recorded() {
    let units = "name,bus,p_nom,committable,ramp_limit_up,e_sum_max,start_up_cost,shut_down_cost
        unit,a,50,True,0.2,inf,100,0";
    let reading = export(&[("generators.csv", units)], plain().costs());
    assert!(reading.network().left_out().eq(["committable", "ramp_limit_up"]));
    assert!(reading.network().left_out_of_costs().eq(["start_up_cost"]));
    assert_says(remarks(&reading), "`start_up_cost` was left out");
}
