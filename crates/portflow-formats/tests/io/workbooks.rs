//! Workbooks: their sheets, their cells and their limits.

use std::io::{Cursor, Write};

use portflow_formats::{Source, read_demands};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{assert_says, outline, plain, read, remarks};

/// A workbook whose sheets are each a name, and cells between commas.
pub(crate) fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    archive(sheets.iter().map(|&(name, text)| (name, rows(text))))
}

fn rows(text: &str) -> String {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>());
    text.lines().map(row).collect()
}

/// The same from the XML of each sheet's rows.
fn archive<'a>(sheets: impl IntoIterator<Item = (&'a str, String)>) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |path: &str, xml: String| {
        zip.start_file(path, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let link = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{KINDS}/{kind}" Target="{target}"/>"#)
    };
    let (mut names, mut links) = (Vec::new(), Vec::new());
    for (name, rows) in sheets {
        let path = format!("worksheets/{name}.xml");
        add(&format!("xl/{path}"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"));
        names.push(format!(r#"<sheet name="{name}" r:id="{name}"/>"#));
        links.push(link(name, "worksheet", &path));
    }
    let (names, links) = (names.concat(), links.concat());
    let root = link("root", "officeDocument", "xl/workbook.xml");
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{KINDS}"><sheets>{names}</sheets></workbook>"#),
    );
    zip.finish().unwrap().into_inner()
}

#[test]
fn the_first_sheet_with_arcs_is_read_unless_others_are_chosen() {
    let book = workbook(&[
        ("About", "Our pipes"),
        ("North", "Pipes\n\nfrom,to,capacity\na,b,0.30000000000000004"),
        ("South", "from,to,capacity\nb,c,7"),
    ]);
    let first = read(&*book, &plain()).unwrap();
    assert_eq!(outline(first.network()), "a>b [0, 0.3]");
    assert_says(remarks(&first), "read the sheet `North`");
    let both = read(&*book, &plain().sheet("south").sheet("2")).unwrap();
    assert_eq!(outline(both.network()), "b>c [0, 7]; a>b [0, 0.3]");
    assert_says(read(book, &plain().sheet("West")).unwrap_err(), "`About`, `North`, `South`");
}

#[test]
fn one_workbook_holds_arcs_nodes_and_demands() {
    let book = workbook(&[
        ("2030", "from,to,amount\na,b,2"),
        ("2040", "from,to,amount\na,b,3"),
        ("Nodes", "id,supply_max,demand\na,9,\nb,,4"),
        ("Links", "from,to,capacity,volume\na,b,7,6"),
    ]);
    assert_eq!(outline(read(&*book, &plain()).unwrap().network()), "a>b [0, 7]");
    let reading = read(&*book, &plain().supplies()).unwrap();
    assert_eq!(outline(reading.network()), "a>b [0, 7]; a [0, 9]; b [-4, -4]");
    assert_says(remarks(&reading), "`Links` as arcs and `Nodes` as nodes");
    let demands =
        |options| read_demands(Source::bytes("book", &*book), reading.network(), &options).unwrap();
    let (first, asked) = (demands(plain()), demands(plain().sheet("Links").sheet("2040")));
    assert_eq!([&first, &asked].map(|it| it.iter().next().unwrap().2.to_string()), ["2", "3"]);
    assert_says(&first.warnings()[0], "read the sheet `2030`, and not `2040`");
    assert_eq!((asked.warnings().len(), asked.notes().len()), (0, 1));
}

#[test]
fn a_merged_cell_holds_for_every_row_that_it_spans() {
    let cells = "Our pipes,,\nfrom,to,capacity\n,,MW\na,b,5\n,c,\nb,c,6\n,d,";
    let merged = ["A1:C1", "A2:A3", "B2:B3", "A4:A5", "C4:C5", "A6:A7", "C6:C7"];
    let merged = merged.map(|span| format!(r#"<mergeCell ref="{span}"/>"#)).concat();
    // The list of merged cells follows the rows.
    let book = archive([(
        "A",
        format!("{}</sheetData><mergeCells>{merged}</mergeCells><sheetData>", rows(cells)),
    )]);
    let expected = "a>b [0, 5]; a>c [0, 5]; b>c [0, 6]; b>d [0, 6]";
    assert_eq!(outline(read(book, &plain()).unwrap().network()), expected);
}

#[test]
fn a_fault_names_its_sheet_and_row() {
    let book = workbook(&[("A", "from,to,capacity\n\na,b,much"), ("B", "x")]);
    assert_says(read(book, &plain()).unwrap_err(), "file [A]:3: `much` is not a number");
}

#[test]
fn a_damaged_or_oversized_workbook_is_refused() {
    let book = workbook(&[("A", "from,to,capacity\na,b,1")]);
    assert_says(read(&book[..book.len() / 2], &plain()).unwrap_err(), "cut short");
    let far = archive([("A", r#"<row><c r="A2000000"><v>1</v></c></row>"#.to_owned())]);
    assert_says(read(far, &plain()).unwrap_err(), "at most 1048576 rows");
    // The size of the first part, as the archive's directory claims it
    let mut bomb = book;
    let entry = bomb.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    bomb[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 31).to_le_bytes());
    assert_says(read(bomb, &plain()).unwrap_err(), "past the limit");
}

#[test]
fn a_sheet_may_have_no_header() {
    for cells in ["0,1,5\n1,2,7", "0,5,0\n0,0,7\n0,0,0"] {
        let reading = read(workbook(&[("A", cells)]), &plain()).unwrap();
        assert_eq!(outline(reading.network()), "0>1 [0, 5]; 1>2 [0, 7]");
    }
}
