//! Reads the outputs from a sheet's rows, whether it has a row for each output or for each line.

use std::collections::HashMap;
use std::sync::LazyLock;

use regex::RegexSet;
use rtfpage::review::{LineRole, OutputNumber, PlannedLine};

use super::headings::{Column, Role, Table, line_role, simplified};
use super::output::{PlanPlace, PlannedOutput};
use super::sheet::{Merged, NO_RESULT, Row, Sheet};
use super::{LeftOut, invalid};
use crate::cli::message::Message;

/// What a cell may say in the place of a value.
#[derive(Clone, Copy)]
enum Says {
    Nothing,
    /// That the text is elsewhere.
    Reference,
    Dropped,
    No,
    Error,
}

fn says(what: Says, cell: &str) -> bool {
    static PATTERNS: LazyLock<RegexSet> = LazyLock::new(|| {
        let patterns = [
            // A look-up of an empty cell gives 0. The last three are pharmaRTF's placeholders.
            r"(?s)[-–—.0yn]*|n/?a|null|none|tb[dc]|yes|no|(PAGE_FORMAT|DATE_FORMAT|FILE_PATH):.*",
            r"(?s)(same as|as (for|in|per)|repeat) (table|listing|figure|above|[tlf]?[0-9]).*|(see|per) (the )?(shell|mock|sap)\S*|((f|fn|ft|foot|footnote)?[ _]?[0-9]{1,3}([,; \n]+|$))+",
            r"(?s)(drop|dropped|deleted?|removed|cancell?ed|retired|obsolete|withdrawn|descoped|not (required|needed))(\s*[-(:,].*| (per|on|in|by|from|at|after) .*)?",
            r"n|no|false|0|否|×",
            r"#(n/a|[a-z/0-]+[!?])",
        ];
        RegexSet::new(patterns.map(|pattern| format!("(?i)^(?:{pattern})$")))
            .expect("the patterns are valid")
    });
    PATTERNS.matches(cell).matched(what as usize)
}

/// What one sheet plans.
#[derive(Default)]
pub struct SheetRows {
    pub outputs: Vec<PlannedOutput>,
    pub left_out: Vec<(LeftOut, PlanPlace)>,
    /// The first thing that makes the sheet unclear.
    pub fault: Option<Message>,
    /// The section that a row of its own has opened.
    section: String,
    /// What the sheet's name, a heading or an earlier row says of the kind.
    likely_kind: String,
    /// The position of each output, by its kind, its name and whether that is struck.
    known: HashMap<(String, String, bool), usize>,
}

pub fn is_named_as_dropped(sheet: &Sheet) -> bool {
    says(Says::Dropped, sheet.name.split([' ', '_']).next().unwrap_or_default())
}

impl SheetRows {
    pub fn read(sheet: &Sheet, tables: &[Table]) -> Self {
        let mut read = Self::default();
        for table in tables {
            // "Listing No." tells the kind, but "Table No." often stands over all kinds.
            let heading = table.of(Role::Number).flat_map(|it| it.heading.split([' ', '_']).next());
            let mut names = [&sheet.name[..]].into_iter().chain(heading);
            read.likely_kind = names.find_map(OutputNumber::kind_named).unwrap_or_default();
            let is_no = |column: &Column| {
                table.rows.iter().any(|(_, row)| says(Says::No, row.text(column.at)))
            };
            let has_any =
                |column: &Column| table.rows.iter().any(|(_, row)| !row.text(column.at).is_empty());
            // A column of ticks leaves the others empty.
            let is_ticked = table.of(Role::Include).any(|column| has_any(column) && !is_no(column));
            for (line, row) in &table.rows {
                let place =
                    PlanPlace { sheet: sheet.name.clone(), line: *line, heading: String::new() };
                let is_too_long = row.cells.keys().any(|at| *at >= table.headings.fields);
                if sheet.separator.is_some() && is_too_long {
                    let remedy = "Put a title that holds the separator in double quotes.";
                    read.fail(&place, "the row has more cells than there are headings", remedy);
                }
                read.row(table, row, place, is_ticked);
            }
        }
        read.outputs.iter_mut().for_each(PlannedOutput::settle_number);
        let unnamed = read.outputs.extract_if(.., |output| output.name().is_empty());
        read.left_out.extend(unnamed.map(|output| (LeftOut::NoOutput, output.place)));
        read
    }

    fn fail(&mut self, place: &PlanPlace, message: &str, remedy: &'static str) {
        self.fault.get_or_insert_with(|| place.locate(invalid(message, remedy)));
    }

    /// The cell for a role that a row can have but once.
    fn only(&mut self, table: &Table, row: &Row, role: Role, place: &PlanPlace) -> String {
        let filled = table.of(role).map(|column| (&column.heading, row.text(column.at)));
        let mut filled = filled.filter(|(_, text)| !text.is_empty());
        let Some((heading, text)) = filled.next() else { return String::new() };
        if let Some((other, _)) = filled.find(|(_, other)| *other != text) {
            let name = format!("{role:?}").to_lowercase();
            let message = format!("the {name} may be under \"{heading}\" or \"{other}\"");
            self.fail(
                place,
                &message,
                "Choose one with --plan-column, as in number=\"Table No.\".",
            );
        } else if says(Says::Error, text) && text != NO_RESULT && role != Role::Section {
            let message = format!("the formula under \"{heading}\" gives {text}");
            self.fail(place, &message, "Mend it, or delete the row.");
        }
        text.replace('\n', " ")
    }

    fn row(&mut self, table: &Table, row: &Row, place: PlanPlace, is_ticked: bool) {
        if let Some(column) = table.columns.iter().find(|column| row.text(column.at) == NO_RESULT) {
            let message =
                format!("the formula under \"{}\" was saved with no result", column.heading);
            self.fail(&place, &message, "Open the workbook in Excel, and save it.");
        }
        let [mut number, kind, mut file, section] =
            [Role::Number, Role::Kind, Role::File, Role::Section]
                .map(|role| self.only(table, row, role, &place));
        // A formula that is filled down past the last output gives "0" or ".".
        if number == "0" || !number.contains(char::is_alphanumeric) {
            number.clear();
        }
        if file.len() > 1 && says(Says::Nothing, &file) {
            file.clear();
        }
        let names = table.of(Role::Program).map(|column| row.text(column.at));
        let names = names.filter(|name| !says(Says::Nothing, name)).map(String::from).collect();
        let mut output = PlannedOutput { place, number, file, names, ..PlannedOutput::default() };
        let has_lines = self.lines(table, row, &mut output);
        if let Some(heading) = section_heading(table, row, [&kind, &output.number]) {
            self.section = heading.replace('\n', " ");
            self.likely_kind =
                OutputNumber::kind_named(heading).unwrap_or(self.likely_kind.clone());
            self.left_out.push((LeftOut::Section, output.place));
            return;
        } else if output.name().is_empty() && !has_lines {
            self.section = if section.is_empty() { self.section.clone() } else { section };
            return;
        }
        if !section.is_empty() && section != self.section {
            self.section.clear();
        }
        output.section = if section.is_empty() { self.section.clone() } else { section };
        output.kind = OutputNumber::kind_named(&kind).unwrap_or_default();
        if !output.kind.is_empty() {
            self.likely_kind.clone_from(&output.kind);
        }
        output.likely_kind.clone_from(&self.likely_kind);
        self.add(output, table, row, is_ticked);
    }

    /// Adds what one row states, as a new output or as more lines of an earlier one.
    fn add(&mut self, mut output: PlannedOutput, table: &Table, row: &Row, is_ticked: bool) {
        let names = [&output.number, &output.file].into_iter().chain(&output.names);
        let name = names.into_iter().find(|name| !name.is_empty());
        let naming = row.cells.values().find(|cell| Some(&cell.text.replace('\n', " ")) == name);
        let (is_struck, is_by_line) =
            (naming.is_some_and(|it| it.is_struck), table.has(Role::Type));
        let key = (output.likely_kind.clone(), name.cloned().unwrap_or_default(), is_struck);
        let earlier = match naming {
            Some(cell) if is_by_line || cell.merged.is_some() => self.known.get(&key).copied(),
            // A title with no number may as well head a section, or be an output that has none yet.
            None if is_by_line || !output.has(LineRole::Title) => self.outputs.len().checked_sub(1),
            _ => None,
        };
        match earlier {
            Some(_) if is_marked_as_dropped(table, row) => {}
            Some(index) => self.outputs[index].lines.append(&mut output.lines),
            None => {
                let has_tick = table.of(Role::Include).any(|it| !row.text(it.at).is_empty());
                output.is_dropped =
                    is_struck || is_marked_as_dropped(table, row) || (is_ticked && !has_tick);
                self.known.insert(key, self.outputs.len());
                self.outputs.push(output);
            }
        }
    }

    /// Adds the row's titles, footnotes and population. Tells whether it has any, used or not.
    fn lines(&mut self, table: &Table, row: &Row, output: &mut PlannedOutput) -> bool {
        let of_row = table.of(Role::Type).find_map(|column| line_role(row.text(column.at)));
        let mut names = [Role::Number, Role::File].into_iter().flat_map(|role| table.of(role));
        let is_under_merged_name = names
            .any(|it| row.cells.get(&it.at).is_some_and(|it| it.merged == Some(Merged::Above)));
        let mut has_any = false;
        for column in &table.columns {
            let role = match column.role {
                Role::Title => Some(LineRole::Title),
                Role::Footnote => Some(LineRole::Footnote),
                Role::Population => Some(LineRole::Population),
                Role::Text => of_row,
                _ => continue,
            };
            let text = row.text(column.at);
            if says(Says::Nothing, text) {
                continue;
            }
            has_any = true;
            let place = PlanPlace { heading: column.heading.clone(), ..output.place.clone() };
            let is_elsewhere = says(Says::Reference, text) && role != Some(LineRole::Title);
            match role.filter(|_| !is_elsewhere && !says(Says::Error, text)) {
                _ if row.cells[&column.at].is_struck => {}
                // The row above has given it.
                _ if row.cells[&column.at].merged.is_some() && is_under_merged_name => {}
                Some(role) => output.lines.push((PlannedLine::new(role, text), place)),
                None => self.left_out.push((LeftOut::NoText, place)),
            }
        }
        has_any
    }
}

/// The words of a row that has no others, if they are merged across it or stand in the place of its
/// kind or number.
fn section_heading<'r>(table: &Table, row: &'r Row, [kind, number]: [&str; 2]) -> Option<&'r str> {
    let mut texts = row.cells.keys().map(|at| row.text(*at)).filter(|text| !text.is_empty());
    let text = texts.next().filter(|_| texts.next().is_none())?;
    let is_across = row.cells.values().any(|cell| cell.merged == Some(Merged::Left));
    let is_in_place = text == kind || (text == number && table.columns.len() > 1);
    ((is_across || is_in_place) && OutputNumber::starting(text).is_none()).then_some(text)
}

fn is_marked_as_dropped(table: &Table, row: &Row) -> bool {
    let is_dropped = |column: &Column| {
        let (cell, is_flag) =
            (row.text(column.at), says(Says::Dropped, &simplified(&column.heading)));
        says(Says::Dropped, cell) || (is_flag && !cell.is_empty() && !says(Says::No, cell))
    };
    table.of(Role::Status).any(is_dropped)
        || table.of(Role::Include).any(|column| says(Says::No, row.text(column.at)))
}
