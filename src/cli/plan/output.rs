//! One output as a plan states it.

use std::fmt;

use chrono::Month;
use rtfpage::review::{LineRole, OutputNumber, PlannedLine};

use crate::cli::message::Message;

pub const WITH_KIND: &str =
    "Write a number with its kind, as in \"Table 14.10\", and Excel leaves it alone.";

#[derive(Default)]
pub struct PlannedOutput {
    /// Its first row.
    pub place: PlanPlace,
    /// As it was typed.
    pub number: String,
    /// In lower case, from a column of its own.
    pub kind: String,
    /// From a sheet's name or the like. It only settles which of two outputs has the number.
    pub likely_kind: String,
    pub file: String,
    /// Of its program or its shell, which may be part of the file's.
    pub names: Vec<String>,
    pub section: String,
    pub lines: Vec<(PlannedLine, PlanPlace)>,
    /// The lines before this one stand above the number, as a protocol's name does.
    pub first_title: usize,
    pub is_dropped: bool,
}

/// A row of a plan, or a cell.
#[derive(Clone, Default)]
pub struct PlanPlace {
    /// Empty in CSV.
    pub sheet: String,
    /// From 1.
    pub line: usize,
    /// Empty for the whole row.
    pub heading: String,
}

impl PlannedOutput {
    pub fn stated_number(&self) -> Option<OutputNumber> {
        // Where the decimal sign is a comma, Excel shows 14.1 as 14,1.
        let number =
            if self.as_decimal().is_some() { &self.number.replace(',', ".") } else { &self.number };
        let (mut number, _) = OutputNumber::starting(number)?;
        if number.kind.is_empty() {
            number.kind.clone_from(&self.kind);
        }
        Some(number)
    }

    /// One of the titles may be the number, or start with it. Excel leaves that one alone, so it wins
    /// over a 14.1 that was typed as 14.10. Or the number's cell may have the title too.
    pub(super) fn settle_number(&mut self) {
        let stated = self.stated_number();
        let labelled = |(index, (line, _)): (usize, &(PlannedLine, PlanPlace))| {
            let (number, label, rest) = split_number(&line.text)?;
            let is_named = has_kind_word(&label);
            let is_own = stated.as_ref().map_or(is_named, |stated| {
                (stated.agrees_with(&number) && (is_named || number.parts.contains('.')))
                    || (is_named && self.is_excels_form_of(&number.parts))
            });
            (is_own && line.role == LineRole::Title).then_some((index, label, rest))
        };
        if let Some((index, label, rest)) = self.lines.iter().enumerate().find_map(labelled) {
            if has_kind_word(&label) {
                let typed = std::mem::replace(&mut self.number, label);
                self.names.extend(Some(typed).filter(|it| stated.is_none() && !it.is_empty()));
            }
            self.lines[index].0 = PlannedLine::new(LineRole::Title, &rest);
            self.first_title = index;
        } else if let Some((_, label, rest)) = split_number(&self.number)
            && rest.starts_with(char::is_alphabetic)
            && self.file.is_empty()
            && !self.has(LineRole::Title)
        {
            self.lines.push((PlannedLine::new(LineRole::Title, &rest), self.place.clone()));
            self.number = label;
        }
    }

    /// Its number, with the kind if that has a column of its own.
    pub fn label(&self) -> String {
        let mut kind = self.kind.chars();
        let is_bare =
            OutputNumber::starting(&self.number).is_some_and(|(it, _)| it.kind.is_empty());
        match kind.next().filter(|_| is_bare) {
            Some(first) => format!("{}{} {}", first.to_uppercase(), kind.as_str(), self.number),
            None => self.number.clone(),
        }
    }

    /// What a message calls it.
    pub fn name(&self) -> String {
        let names = [self.label(), self.file.clone()].into_iter().chain(self.names.clone());
        names.into_iter().find(|name| !name.is_empty()).unwrap_or_default()
    }

    pub fn has(&self, role: LineRole) -> bool {
        self.lines.iter().any(|(line, _)| line.role == role)
    }

    pub fn titles(&self) -> Vec<&PlannedLine> {
        let lines = self.lines.iter().skip(self.first_title).map(|(line, _)| line);
        lines.filter(|line| line.role == LineRole::Title && !line.text.is_empty()).collect()
    }

    /// Whether Excel could have made its number of these `parts`: 14.1 of 14.10, or a date of 16.2.1.
    pub fn is_excels_form_of(&self, parts: &str) -> bool {
        let own = self.excel_keys();
        excel_keys(parts).iter().any(|key| own.contains(key))
    }

    /// The note that its number is taken for the page's `own`.
    pub fn restored(&self, own: &str) -> Message {
        let message = format!("{} is taken for what Excel made of {own}", self.number);
        Message::note("number-restored", message, WITH_KIND)
    }

    /// True of 14.1 and 14.1.2.
    pub fn is_above(&self, other: &Self) -> bool {
        let numbers = self.stated_number().zip(other.stated_number());
        numbers.is_some_and(|(own, other)| other.parts.starts_with(&(own.parts + ".")))
    }

    /// One of them is among the [`excel_keys`] of the number that was typed.
    pub fn excel_keys(&self) -> Vec<String> {
        let date = self.as_date().unwrap_or_default();
        // Excel adds the year to 14.1, which it takes for 14 January.
        let dates = [
            date.iter().map(|part| part % 100).collect(),
            date.into_iter().filter(|part| *part < 100).collect(),
        ];
        let dates = dates.into_iter().filter(|parts: &Vec<u32>| !parts.is_empty()).map(date_key);
        dates.chain(self.as_decimal().map(|value| value.to_string())).collect()
    }

    fn as_decimal(&self) -> Option<f64> {
        let is_plain = self.number.chars().all(|c| c.is_ascii_digit() || ".,".contains(c));
        self.number.replace(',', ".").parse().ok().filter(|_| is_plain)
    }

    /// The numbers in a date as Excel shows one, such as "16.02.2001", "2/16/2001" or "14-Jan".
    pub fn as_date(&self) -> Option<Vec<u32>> {
        let month = |word: &str| word.parse::<Month>().ok().filter(|_| word.len() == 3);
        let words =
            Vec::from_iter(self.number.split(['.', '-', '/', ' ']).filter(|it| !it.is_empty()));
        let numbers = words
            .iter()
            .map(|word| month(word).map(|month| month.number_from_month()).or(word.parse().ok()));
        let numbers: Vec<u32> = numbers.collect::<Option<_>>()?;
        let has_year =
            numbers.len() == 3 && numbers.iter().any(|number| (1930..2100).contains(number));
        (has_year || words.iter().any(|word| month(word).is_some())).then_some(numbers)
    }
}

/// The number with which `text` starts, its spelling, and the rest.
fn split_number(text: &str) -> Option<(OutputNumber, String, String)> {
    let (number, rest) = OutputNumber::starting(text)?;
    let label = text[..text.len() - rest.len()]
        .trim_end_matches(|c: char| !c.is_alphanumeric() && c != ')');
    Some((number, label.into(), rest.into()))
}

/// True of "Table 1" and "表1", but not of "1" or "T1", which may start "T1 Weighted Images".
pub fn has_kind_word(label: &str) -> bool {
    label.find(|c: char| !c.is_alphabetic()).is_some_and(|length| length > 1)
        && OutputNumber::starting(label).is_some_and(|(number, _)| !number.kind.is_empty())
}

/// What is left of a number's `parts` if Excel takes it for a decimal, or for a date in any order.
pub fn excel_keys(parts: &str) -> Vec<String> {
    let numbers = parts.split('.').map(|part| part.parse().ok()).collect::<Option<Vec<u32>>>();
    let decimal = numbers.as_ref().and_then(|_| parts.parse::<f64>().ok());
    numbers.map(date_key).into_iter().chain(decimal.map(|value| value.to_string())).collect()
}

fn date_key(mut parts: Vec<u32>) -> String {
    parts.sort_unstable();
    format!("{parts:?}")
}

impl PlanPlace {
    /// Puts a message about the plan at this row.
    pub fn locate(&self, message: Message) -> Message {
        match self.sheet.is_empty() {
            true => message.on_line(self.line),
            false => message.and(&format!("see {self}")),
        }
    }
}

impl fmt::Display for PlanPlace {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.sheet.is_empty() {
            true => write!(formatter, "line {}", self.line)?,
            false => write!(formatter, "sheet \"{}\", row {}", self.sheet, self.line)?,
        }
        match self.heading.is_empty() {
            true => Ok(()),
            false => write!(formatter, " under \"{}\"", self.heading),
        }
    }
}
