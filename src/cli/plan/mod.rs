//! Reads a team's plan of its outputs, or a bundle's list, from a workbook or a CSV file.
//!
//! `sheet` gives the cells, `headings` the columns, and `rows` the outputs of one sheet. This file
//! chooses among the sheets. `pairing` finds each output's report.

pub(super) mod headings;
pub(super) mod output;
pub(super) mod pairing;
mod rows;
pub(super) mod sheet;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use rtfpage::review::LineRole;

use self::headings::{Named, Role, Table, is_same_heading};
use self::output::{PlanPlace, PlannedOutput};
use self::rows::SheetRows;
use self::sheet::Sheet;
use crate::cli::files::disk;
use crate::cli::message::{InFile, Message, Result, count, some_of};
use crate::cli::output::manifest::sha256;
use crate::cli::output::panics;

const SEPARATORS: [u8; 4] = *b",;\t|";
const NAME_COLUMNS: &str = "--plan-column and --plan-sheet choose others.";

type SheetTest<'t> = &'t dyn Fn(&Sheet, &SheetRows) -> bool;

/// What settles an unclear plan. The flag that names the plan must be in the group "planned".
#[derive(Clone, Default, clap::Args)]
pub struct SheetChoice {
    /// Read only this sheet of the plan or list. Repeatable
    #[arg(long, value_name = "NAME", requires = "planned")]
    pub plan_sheet: Vec<String>,
    /// Say what a column of the plan or list holds, as in "title=Description". Repeatable
    #[arg(long, value_name = "WHAT=HEADING", requires = "planned")]
    pub plan_column: Vec<String>,
}

#[derive(Default)]
pub struct Plan {
    pub path: PathBuf,
    pub sha256: String,
    /// In the plan's order, dropped ones too.
    pub outputs: Vec<PlannedOutput>,
    pub left_out: Vec<(LeftOut, PlanPlace)>,
    /// That its encoding was a guess.
    pub note: Option<Message>,
    /// Whether a row is expected to name its file.
    pub has_files: bool,
    /// The sheets that were read, or not, and the headings that were used.
    sources: String,
    /// What makes it unclear, though rows could still be added to it.
    fault: Option<Message>,
}

/// Why a row or a cell is not used.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LeftOut {
    Dropped,
    /// Its words head the rows under it.
    Section,
    NoOutput,
    /// Footnotes, on a sheet of their own, of an output that the others lack.
    Unplanned,
    /// It has a code, a reference or a formula's error.
    NoText,
}

pub fn invalid(message: &str, remedy: &'static str) -> Message {
    Message::error("list-invalid", message, remedy)
}

impl SheetChoice {
    fn named(&self) -> Result<Vec<(Role, String)>> {
        let parse = |text: &String| {
            let (role, heading) = text.split_once('=')?;
            Some((Role::from_str(role.trim(), true).ok()?, heading.trim().into()))
        };
        self.plan_column.iter().map(parse).collect::<Option<_>>().ok_or_else(|| {
            let roles =
                Role::value_variants().iter().map(|role| format!("{role:?}").to_lowercase());
            let roles = Vec::from_iter(roles).join(", ");
            crate::cli::usage(format!(
                "--plan-column needs WHAT=HEADING, where WHAT is one of {roles}"
            ))
        })
    }
}

/// A workbook's sheets, or the one of a CSV file under the separator that gives most headings.
pub fn sheets(bytes: &[u8], named: &Named) -> Result<(Vec<Sheet>, Option<Message>)> {
    if sheet::is_workbook(bytes) {
        let sheets = panics::contain(|| Ok(sheet::of_workbook(bytes).ok())).ok().flatten();
        let remedy = "Save it from Excel as an Excel Workbook, with no password.";
        return Ok((
            sheets.ok_or_else(|| invalid("this cannot be read as a workbook", remedy))?,
            None,
        ));
    }
    let (text, note) = sheet::decode(bytes);
    let size = |sheet: &Sheet| {
        let tables = headings::tables(sheet, named);
        tables.iter().map(|table| (table.columns.len(), table.headings.fields)).max()
    };
    let all = SEPARATORS.into_iter().rev().map(|separator| Sheet::of_csv(&text, separator));
    let sheets = Vec::from_iter(all.max_by_key(size));
    match sheets.iter().find_map(|sheet| sheet.open_quote) {
        Some(line) => {
            let remedy = "Close it, or save the file from Excel.";
            Err(invalid("a double quote is never closed", remedy).on_line(line))
        }
        None => Ok((sheets, note)),
    }
}

impl Plan {
    pub fn read(path: &Path, choice: &SheetChoice) -> Result<Self> {
        let (named, bytes) = (choice.named()?, disk::read(path)?);
        let (sheets, note) = sheets(&bytes, &named).in_file(path)?;
        let mut plan = Self::of(path, &sheets, &choice.plan_sheet, &named).in_file(path)?;
        if plan.outputs.is_empty() {
            let message = "no row names an output under a heading such as \"Number\" or \"File\"";
            let remedy = "Name the column with --plan-column, as in number=Ref.";
            plan.fault.get_or_insert(invalid(message, remedy));
        }
        plan.fault.take().map_or(Ok(()), Err).in_file(path)?;
        let note = note.map(|note| note.in_file(path));
        Ok(Self { sha256: sha256(&bytes), note, ..plan })
    }

    /// Reads the `wanted` sheets, or else all that show and have titles or footnotes.
    pub fn of(path: &Path, sheets: &[Sheet], wanted: &[String], named: &Named) -> Result<Self> {
        let is_named = |sheet: &Sheet, name: &String| {
            sheet.name.trim().to_lowercase() == name.trim().to_lowercase()
        };
        if let Some(name) = wanted.iter().find(|name| !sheets.iter().any(|it| is_named(it, name))) {
            let others = match sheets {
                [Sheet { separator: Some(_), .. }] => "CSV has none".into(),
                _ => format!("it has {}", quoted(sheets.iter().map(|sheet| &sheet.name))),
            };
            return Err(invalid(
                &format!("there is no sheet \"{name}\"; {others}"),
                "Correct --plan-sheet.",
            ));
        }
        let is_wanted =
            |sheet: &&Sheet| wanted.is_empty() || wanted.iter().any(|it| is_named(sheet, it));
        let read = |sheet| {
            let tables = headings::tables(sheet, named);
            (sheet, SheetRows::read(sheet, &tables), tables)
        };
        let mut found = Vec::from_iter(sheets.iter().filter(is_wanted).map(read));
        let columns = || found.iter().flat_map(|(.., tables)| tables).flat_map(|it| &it.columns);
        let is_absent = |heading: &str| !columns().any(|it| is_same_heading(&it.heading, heading));
        if let Some((_, heading)) = named.iter().find(|(_, it)| !it.is_empty() && is_absent(it)) {
            let message = format!("no column is read under the heading \"{heading}\"");
            return Err(invalid(&message, "Correct --plan-column."));
        }
        found.retain(|(_, rows, _)| {
            !rows.outputs.is_empty() || (sheets.len() == 1 && rows.fault.is_some())
        });
        let with_outputs = Vec::from_iter(found.iter().map(|(sheet, ..)| &sheet.name));
        let has = |rows: &SheetRows, role| rows.outputs.iter().any(|output| output.has(role));
        let tests: [SheetTest; 2] = [
            &|sheet, _| !sheet.is_hidden && !rows::is_named_as_dropped(sheet),
            // A log of changes or of QC has numbers too.
            &|_, rows| has(rows, LineRole::Title) || has(rows, LineRole::Footnote),
        ];
        for test in tests.into_iter().filter(|_| wanted.is_empty()) {
            if found.iter().any(|(sheet, rows, _)| test(sheet, rows)) {
                found.retain(|(sheet, rows, _)| test(sheet, rows));
            }
        }
        found.sort_by_key(|(_, rows, _)| !has(rows, LineRole::Title));
        let has_titles = found.iter().any(|(_, rows, _)| has(rows, LineRole::Title));

        let mut plan =
            Self { path: path.into(), sources: sources(&found, &with_outputs), ..Self::default() };
        for (_, rows, tables) in found {
            plan.has_files |= tables.iter().any(|table| table.has(Role::File));
            let only_adds = has_titles && !has(&rows, LineRole::Title);
            plan.fault = plan.fault.or(rows.fault);
            plan.left_out.extend(rows.left_out);
            plan.add(rows.outputs, only_adds)?;
        }
        let dropped = plan.outputs.iter().filter(|output| output.is_dropped);
        plan.left_out.extend(dropped.map(|output| (LeftOut::Dropped, output.place.clone())));
        Ok(plan)
    }

    /// Adds a sheet's outputs. One sheet may have the footnotes of another's outputs, but two that
    /// both state an output are two versions of the plan.
    fn add(&mut self, outputs: Vec<PlannedOutput>, only_adds: bool) -> Result<()> {
        let identity = |output: &PlannedOutput| match output.stated_number() {
            Some(number) if number.kind.is_empty() => (number.parts, output.likely_kind.clone()),
            Some(number) => (number.parts, number.kind),
            None => (output.name().to_lowercase(), String::new()),
        };
        let mut known = HashMap::<String, BTreeMap<String, usize>>::new();
        for (index, (name, kind)) in self.outputs.iter().map(identity).enumerate() {
            known.entry(name).or_default().entry(kind).or_insert(index);
        }
        for mut output in outputs {
            let (name, kind) = identity(&output);
            let mut namesakes = known.get(&name).into_iter().flatten();
            let same =
                namesakes.find(|(own, _)| **own == kind || own.is_empty() || kind.is_empty());
            match same.map(|(_, index)| &mut self.outputs[*index]) {
                Some(earlier) if only_adds => {
                    earlier.is_dropped |= output.is_dropped && output.lines.is_empty();
                    earlier.lines.extend(output.lines.drain(..).filter(|_| !output.is_dropped));
                    earlier.names.append(&mut output.names);
                }
                Some(earlier) if !earlier.is_dropped && !output.is_dropped => {
                    let sheets = quoted([&earlier.place.sheet, &output.place.sheet].into_iter());
                    let message = format!("two sheets plan {}: {sheets}", output.name());
                    return Err(invalid(&message, "Choose with --plan-sheet."));
                }
                None if only_adds => self.left_out.push((LeftOut::Unplanned, output.place)),
                _ => self.outputs.push(output),
            }
        }
        Ok(())
    }

    /// Tells how it was read. `headings` are the rows that were found to head a section.
    pub fn account(&self, headings: &[&PlanPlace]) -> Message {
        let planned = self.outputs.iter().filter(|output| !output.is_dropped).count();
        let mut text = format!("{} {}", count(planned - headings.len(), "output"), self.sources);
        let left_out = self.left_out.iter().map(|(why, place)| (*why, place));
        let mut places = BTreeMap::<_, Vec<_>>::new();
        for (why, place) in left_out.chain(headings.iter().map(|it| (LeftOut::Section, *it))) {
            places.entry(why).or_default().push(place);
        }
        for (why, places) in places {
            let why = match why {
                LeftOut::Dropped => "dropped or struck out",
                LeftOut::Section => "taken for the heading of a section",
                LeftOut::NoOutput => "naming no output",
                LeftOut::Unplanned => "for an output that has no titles",
                LeftOut::NoText => "with no text to compare",
            };
            // "sheet "A", row 4, 7" names the sheet once.
            let shown = |(index, place): (usize, &&PlanPlace)| match index.checked_sub(1) {
                Some(last) if places[last].sheet == place.sheet && place.heading.is_empty() => {
                    place.line.to_string()
                }
                _ => place.to_string(),
            };
            text += &format!("; {why}: {}", some_of(places.iter().enumerate().map(shown)));
        }
        Message::note("plan-read", text, NAME_COLUMNS).in_file(&self.path)
    }
}

fn sources(read: &[(&Sheet, SheetRows, Vec<Table>)], with_outputs: &[&String]) -> String {
    let (mut headings, mut seen) = (Vec::new(), HashSet::new());
    for table in read.iter().flat_map(|(.., tables)| tables) {
        for run in table.columns.chunk_by(|one, next| one.role == next.role) {
            match run {
                [first, _, .., last] => {
                    headings.push(format!("{}\" to \"{}", first.heading, last.heading))
                }
                _ => headings.extend(run.iter().map(|column| column.heading.clone())),
            }
        }
    }
    headings.retain(|heading| seen.insert(heading.clone()));
    let is_read = |name: &&String| read.iter().any(|(sheet, ..)| sheet.name == **name);
    let sheets = with_outputs.iter().copied().filter(|name| !name.is_empty());
    let (used, others): (Vec<_>, Vec<_>) = sheets.partition(is_read);
    let mut text = format!("read under {}", quoted(headings.iter()));
    for (words, sheets) in [(" in", used), (", and none in", others)] {
        if !sheets.is_empty() {
            let noun = if sheets.len() == 1 { "sheet" } else { "sheets" };
            text += &format!("{words} the {noun} {}", quoted(sheets.into_iter()));
        }
    }
    text
}

fn quoted<'n>(names: impl Iterator<Item = &'n String>) -> String {
    some_of(names.map(|name| format!("\"{name}\"")))
}
