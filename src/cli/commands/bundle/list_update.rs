//! Carries out `--write-list`. An existing list may hold hours of editing, so its text stays as it
//! is, and new outputs are added at its end.

use std::collections::HashSet;
use std::io;
use std::path::Path;

use rtfpage::review::Printed;
use rtfpage::xlsx::{SheetCell, SheetPlan, Workbook};

use super::gather::Gathered;
use super::list_match;
use crate::cli::files::{discover, disk, text};
use crate::cli::message::{InFile, Message, Result, count, shown, some_of};
use crate::cli::output::console::Console;
use crate::cli::plan::headings::{self, Role, Table};
use crate::cli::plan::pairing::Pairing;
use crate::cli::plan::sheet::{self, Sheet};
use crate::cli::plan::{self, Plan};

const COLUMNS: [(Role, &str); 4] = [
    (Role::File, "file"),
    (Role::Section, "section"),
    (Role::Number, "number"),
    (Role::Title, "title"),
];

type Cells = Vec<String>;

pub fn write_list(path: &Path, gathered: &Gathered, console: &mut Console) -> Result<()> {
    let names = list_match::names(gathered.output_jobs());
    let rows = names.into_iter().zip(&gathered.items).map(|(file, item)| {
        vec![file, item.section.clone(), item.number.clone(), item.title.clone()]
    });
    let rows = Vec::from_iter(rows);
    let old = if path.is_file() { disk::read(path)? } else { Vec::new() };
    let (sheets, _) = plan::sheets(&old, &[]).in_file(path)?;
    let tables = Vec::from_iter(sheets.iter().flat_map(|sheet| headings::tables(sheet, &[])));
    let mut summary = format!("{}: {} listed", shown(path), count(rows.len(), "output"));
    if tables.is_empty() {
        let headings = COLUMNS.map(|(_, heading)| heading.into()).into();
        let all = Vec::from_iter([headings].into_iter().chain(rows));
        let bytes = match discover::has_extension(path, "xlsx") {
            true => as_xlsx("Outputs", &all),
            false => as_csv(&all, b',').map(|mut csv| {
                text::mark_for_excel(&mut csv);
                csv
            }),
        };
        let bytes = bytes.map_err(|cause| disk::write_failure(&cause)).in_file(path)?;
        if !old.is_empty() {
            back_up(path, "it has no heading \"file\"", console)?;
        }
        disk::create_parent(path)?;
        disk::write(path, &bytes)?;
    } else {
        let list = Plan::of(path, &sheets, &[], &[]).in_file(path)?;
        let listed = listed(&list, gathered, console);
        let new = rows.iter().enumerate().filter(|(index, _)| !listed.contains(index));
        let new = Vec::from_iter(new.map(|(_, row)| row));
        if !new.is_empty() {
            let bytes = with_rows(path, &old, (&sheets, &tables), &new, console)?;
            disk::write_in_place(path, &bytes, disk::Fingerprint::of(&old))?;
            summary += &format!("; added {}", some_of(new.iter().map(|row| &row[0])));
        }
    }
    console.summarise(summary);
    Ok(())
}

/// The positions of the outputs that have a row, even a struck one. Warns of the rows that have none.
fn listed(list: &Plan, gathered: &Gathered, console: &mut Console) -> HashSet<usize> {
    let printed = Vec::from_iter(gathered.items.iter().map(Printed::from));
    let reports = Vec::from_iter(gathered.output_jobs().zip(&printed));
    let mut listed = HashSet::new();
    for (row, meant) in list.outputs.iter().zip(list_match::reports_meant(list, &reports)) {
        match meant {
            Ok(Pairing::Report(index)) => _ = listed.insert(index),
            Ok(_) => {}
            Err(_) if row.is_dropped => {}
            Err(gone) => console.say(&row.place.locate(gone.into_warning().in_file(&list.path))),
        }
    }
    listed
}

/// The `old` file with the `new` rows, each cell under its heading.
fn with_rows(
    path: &Path,
    old: &[u8],
    (sheets, tables): (&[Sheet], &[Table]),
    new: &[&Cells],
    console: &mut Console,
) -> Result<Vec<u8>> {
    let failed = |cause| disk::write_failure(&cause).in_file(path);
    let refusal = || {
        let names = some_of(new.iter().map(|row| &row[0]));
        let message =
            format!("a row cannot be added without harm to the rest, so it lacks {names}");
        plan::invalid(&message, "Add them in Excel, or write a new list.").in_file(path)
    };
    let ([sheet], Some(table)) = (sheets, tables.last()) else { return Err(refusal()) };
    let is_listable =
        |row: &&Cells| table.has(Role::File) || (table.has(Role::Number) && !row[2].is_empty());
    if table.has(Role::Type) || !new.iter().all(is_listable) {
        return Err(refusal());
    }
    let columns = sheet.rows.values().flat_map(|row| row.cells.keys().last());
    let width = columns.max().map_or(0, |last| last + 1);
    let placed = new.iter().map(|row| {
        let mut cells = vec![String::new(); width.max(table.headings.fields)];
        for ((role, _), text) in COLUMNS.iter().zip(*row) {
            table.of(*role).take(1).for_each(|column| cells[column.at].clone_from(text));
        }
        cells
    });
    let Some(separator) = sheet.separator else {
        // No library edits a workbook, so one is written anew only if it is a bare list.
        if !sheet.is_plain || !sheet.rows.get(&1).is_some_and(|it| std::ptr::eq(it, table.headings))
        {
            return Err(refusal());
        }
        let kept =
            sheet.rows.values().map(|row| (0..width).map(|at| row.text(at).into()).collect());
        let bytes = as_xlsx(&sheet.name, &Vec::from_iter(kept.chain(placed))).map_err(failed)?;
        back_up(path, "rows are added to a workbook", console)?;
        return Ok(bytes);
    };
    let lines = as_csv(&Vec::from_iter(placed), separator).map_err(failed)?;
    let lines = String::from_utf8_lossy(&lines);
    if let Some(bytes) = text::append(old, &lines) {
        return Ok(bytes);
    }
    // The code page is a guess, and a wrong one would spoil the user's letters for good.
    back_up(path, "its new rows need UTF-8", console)?;
    Ok(format!("\u{feff}{}\n{lines}", sheet::decode(old).0.trim_end_matches('\n')).into_bytes())
}

fn as_csv(rows: &[Cells], separator: u8) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut writer = rtfpage::csv::Writer::new(&mut bytes, separator);
    for row in rows {
        for cell in row {
            // Reading takes one leading apostrophe off.
            let escape = if cell.starts_with('\'') { "'" } else { "" };
            writer.text_for_excel(&[escape, cell].concat())?;
        }
        writer.end_record()?;
    }
    writer.finish()?;
    Ok(bytes)
}

/// The first of `rows` has the headings.
fn as_xlsx(name: &str, rows: &[Cells]) -> io::Result<Vec<u8>> {
    let headings = rows[0].iter().map(String::as_str).collect();
    let plan = SheetPlan { name, title: "", headings, for_writing: None, rows: rows.len() - 1 };
    let mut book = Workbook::default();
    book.add(&plan, rows[1..].iter().map(|row| row.iter().map(SheetCell::from).collect()))?;
    book.finish()
}

fn back_up(path: &Path, cause: &str, console: &mut Console) -> Result<()> {
    let kept = disk::back_up(path)?;
    let message =
        format!("the list is written afresh, since {cause}; the old one is {}", shown(&kept));
    console.say(&Message::note("list-replaced", message, "Compare the two.").in_file(path));
    Ok(())
}
