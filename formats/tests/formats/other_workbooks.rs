//! .xls, against Python's `xlwt`, and .ods.

use std::io::{Cursor, Write};

use odlift_formats::*;
use serde_json::{Value, json};

use crate::support::*;

const WRITE: &str = r#"
import datetime, xlwt
def book(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for line, row in enumerate(rows):
            for column, value in enumerate(row):
                is_time = isinstance(value, datetime.time)
                sheet.write(line, column, value, *[xlwt.easyxf(num_format_str="h:mm")][:is_time])
    return book, book.get_sheet(0)
counts = [["Zählung"], [], [None, "link_id", "start", "count"], [None, "a", datetime.time(7, 15), 50], [None, "b", datetime.time(8), 9.5]]
plain, _ = book(notes=[["é" * 9000], ["区" * 9000]], AM=counts, old=counts[:4])
plain.get_sheet(2).visibility = 1
plain.save("plain.xls")
marked, sheet = book(AM=[["link_id", "count"], ["a", 50], ["b", 9], ["c", 70]])
sheet.row(3).hidden = sheet.col(0).hidden = True
sheet.write(2, 1, 9, xlwt.easyxf("font: struck_out on"))
marked.save("marked.xls")
merged, sheet = book(AM=[["link_id", "count"], ["a"], ["b"]])
sheet.write_merge(1, 2, 1, 1, 90)
merged.save("merged.xls")
book(AM=[["link_id", "count"], ["a", xlwt.Formula("2+3")]])[0].save("formula.xls")
book(notes=[["short", "区" * 20_000]], AM=[["x" * 32_000] * 200] * 100)[0].save("shared.xls")
"#;

#[test]
fn an_xls_sheet_is_read_as_its_user_sees_it() {
    let folder = Folder::new();
    if !folder.python("xlwt", WRITE) {
        return;
    }
    let read = |name: &str, keys: Value| read_counts(&folder.source(name).with(options(keys)), &network());
    assert_eq!(counted(&clean(read("plain.xls", json!({"where": {"start": ["08:00"]}})))), ["[1] 9.5"]);
    assert_eq!(counted(&clean(read("plain.xls", json!({"sheet": "old"})))), ["[0] 50"]);
    assert_refused(read("plain.xls", json!({"sheet": "PM"})), &["no sheet `PM`", "`notes`, `AM`, `old`"]);
    let marks = ["`link_id` is hidden", "xls:3: cells that are struck through (1)", "xls:4: 1 hidden row"];
    assert_warns(&read("marked.xls", json!({})).unwrap(), &marks);
    assert_refused(read("merged.xls", json!({})), &["merged.xls:2: B2:B3"]);
    assert_refused(read("formula.xls", json!({})), &["formula.xls:2:", "never calculated"]);
    assert_refused(read("shared.xls", json!({})), &["limit of 512 MiB"]);
}

/// The counts of a workbook whose first sheet has these elements, below a title and a header.
fn counts_in(rows: &str, keys: Value) -> Result<Loaded<Counts>> {
    let header = ["link_id", "start", "count"].map(text).concat();
    let content = format!(
        r#"<office:document-content><office:automatic-styles>
        <style:style style:name="ce1"><style:text-properties style:text-line-through-style="solid"/></style:style>
        <style:style style:name="ta2"><style:table-properties table:display="false"/></style:style>
        </office:automatic-styles><office:body><office:spreadsheet>
        <table:table table:name="AM"><table:table-column table:number-columns-repeated="16384"/>
        {title}<table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row>
        <table:table-header-rows>{header}</table:table-header-rows>{rows}
        <table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>
        </table:table><table:table table:name="old" table:style-name="ta2">{header}{old}</table:table>
        </office:spreadsheet></office:body></office:document-content>"#,
        title = row("", &text("Site 4")),
        header = row("", &header),
        old = row("", &[text("c"), text(""), number("", 1)].concat()),
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    with_file(archive.finish().unwrap().into_inner(), keys, |source| read_counts(source, &network()))
}

fn row(attributes: &str, cells: &str) -> String {
    format!("<table:table-row {attributes}>{cells}</table:table-row>")
}

fn text(text: &str) -> String {
    format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#)
}

/// What it shows is rounded.
fn number(attributes: &str, value: u32) -> String {
    format!(
        r#"<table:table-cell {attributes} office:value-type="float" office:value="{value}.5"><text:p>{value}</text:p></table:table-cell>"#
    )
}

#[test]
fn an_ods_sheet_is_read_as_its_user_sees_it() {
    let count =
        |id: &str, attributes| [text(id), "<table:table-cell/>".into(), number(attributes, 50)].concat();
    let remarked = r#"<table:table-cell office:value-type="string"><office:annotation><text:p>ask</text:p></office:annotation>
        <text:p><text:span>&#98;</text:span></text:p></table:table-cell>
        <table:table-cell office:value-type="time" office:time-value="PT07H15M00S"/>"#;
    let rows = row("", &count("a", "")) + &row("", &(remarked.to_owned() + &number("", 9)));
    assert_eq!(counted(&clean(counts_in(&rows, json!({"where": {"start": ["7:15"]}})))), ["[1] 9.5"]);
    assert_eq!(counted(&clean(counts_in(&rows, json!({"sheet": "old"})))), ["[2] 1.5"]);

    let repeated = row(
        r#"table:number-rows-repeated="2""#,
        &(text("a") + &number(r#"table:number-columns-repeated="2""#, 3)),
    );
    assert_eq!(counted(&counts_in(&repeated, json!({})).unwrap().value), ["[0] 3.5", "[0] 3.5"]);
    let marked = row("", &count("a", r#"table:style-name="ce1""#))
        + &row(r#"table:visibility="filter""#, &count("b", ""));
    assert_warns(
        &counts_in(&marked, json!({})).unwrap(),
        &[":5: cells that are struck through (1)", ":6: 1 hidden row"],
    );
    let merged = row("", &count("a", r#"table:number-rows-spanned="2""#)) + &row("", &text("b"));
    assert_refused(counts_in(&merged, json!({})), &[":5: C5:C6"]);

    let formula = |rest| {
        row(
            "",
            &format!(
                r#"{}<table:covered-table-cell/><table:table-cell table:formula="of:=1/0" {rest}"#,
                text("a")
            ),
        )
    };
    assert_refused(counts_in(&formula("/>"), json!({})), &["never calculated"]);
    let failed = r#"office:value-type="float" office:value="0"><text:p>#DIV/0!</text:p></table:table-cell>"#;
    assert_refused(counts_in(&formula(failed), json!({})), &["`#DIV/0!`"]);
    assert_refused(
        counts_in(&row("", &number(r#"table:number-columns-repeated="4000000000""#, 1)), json!({})),
        &["limit"],
    );
}

#[test]
fn a_merged_cell_that_would_fill_the_memory_is_refused() {
    let tall = text(&"a".repeat(30_000)).replacen(' ', r#" table:number-rows-spanned="99999" "#, 1);
    let below = ["<table:table-cell/>".repeat(2), number("", 1)].concat();
    let rows = row("", &tall) + &row(r#"table:number-rows-repeated="99998""#, &below);
    assert_refused(counts_in(&rows, json!({})), &["limit of 512 MiB"]);
}
