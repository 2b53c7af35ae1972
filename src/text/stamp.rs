//! Finds run stamps: the date, time and program path of the run that wrote a report.
//!
//! The date of the data is never one. In `Data cut-off: 01MAR2026   Run: 14MAR2026 09:26`, only
//! `14MAR2026 09:26` is a stamp.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

static PATTERNS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
    let month = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
    let date = format!(
        r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?:[0-9]{{1,2}}[-/ ]?{month}[-/ ,]*[0-9]{{2,4}}|{month}\.? [0-9]{{1,2}},? [0-9]{{4}}|[0-9]{{1,4}}[-/.][0-9]{{1,2}}[-/.][0-9]{{2,4}}|[0-9]{{4}}年 ?[0-9]{{1,2}}月 ?[0-9]{{1,2}}日)"
    );
    let time = "[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]m)?";
    let path = r"(?:[a-z]:\\|\\\\|[~.]*/)?(?:[^\s/\\:(\[]+[/\\])*[^\s/\\:(\[]+\.(?:sas|rmd|qmd|rtf|lst|py|do|r)\b|[a-z]:\\\S+|\B/[a-z][^\s/]*/\S+";
    let token = format!(
        "(?i)(?<path>{path})|(?<timed>{date}[ ,:t]+(?:at )?{time}|{time},? +{date})|{date}|{time}"
    );
    let of_run = r"\b(?:run\b|ran\b|rundate|runtime|generat|creat|produc|execut|print|output|report date|timestamp|time stamp)|生成|运行";
    let of_data = r"\b(?:cut|dco|lock|snapshot|extract|as of|data|transfer|freeze|through|until|up to|version|protocol|amend)|截止";
    [token, format!("(?i){of_run}"), format!("(?i){of_data}")]
        .map(|pattern| Regex::new(&pattern).expect("the pattern is valid"))
});

/// Whether two lines differ in their run stamps, and in nothing else.
pub(crate) fn differ_only_in_stamps(old: &str, new: &str) -> bool {
    // Most lines that differ have no stamp, and are told so without the patterns.
    let may_have_one =
        |line: &str| line.contains(|sign: char| sign.is_ascii_digit() || "./\\".contains(sign));
    old != new
        && may_have_one(old)
        && may_have_one(new)
        && without_stamps(old) == without_stamps(new)
}

/// Whether a line has a stamp and nothing else but its label: true of "Program: t_ae.sas", and not
/// of "Subject 101 died on 14MAR2026 09:26".
pub(crate) fn is_only_stamps(line: &str) -> bool {
    static LABELS: LazyLock<Regex> = LazyLock::new(|| {
        let words = "source|program(?:me)?|pgm|code|output|file(?:name)?|name|path|location|report|table|listing|figure|run|ran|rundate|runtime|generated|generation|created|creation|produced|executed|execution|printed|date|time|datetime|timestamp|stamp|on|at|from|of|and|final|utc|gmt|程序|生成|运行|时间|日期";
        let labels = format!(r"(?i)^(?:[\W_]|(?:by|user(?: ?id| ?name)?):? \S*|{words})*$");
        Regex::new(&labels).expect("the pattern is valid")
    });
    let line = super::single_spaced(line);
    let rest = without_stamps(&line);
    rest.len() > 1 && rest.iter().all(|piece| LABELS.is_match(piece))
}

/// The pieces of a line between its stamps.
fn without_stamps(line: &str) -> Vec<&str> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for stamp in candidates(line).into_iter().filter(|found| found.is_stamp) {
        pieces.push(&line[start..stamp.place.start]);
        start = stamp.place.end;
    }
    pieces.push(&line[start..]);
    pieces
}

/// A date, a time or a path in a line.
pub(crate) struct StampCandidate<'t> {
    pub place: Range<usize>,
    /// The words between it and the one before.
    pub label: &'t str,
    pub is_path: bool,
    /// It tells of the run, and not of the data.
    pub is_stamp: bool,
}

pub(crate) fn candidates(line: &str) -> Vec<StampCandidate<'_>> {
    let [token, of_run, of_data] = &*PATTERNS;
    let (mut all, mut label_start) = (Vec::new(), 0);
    let (mut tokens, mut follows_stamp) = (token.captures_iter(line).peekable(), false);
    while let Some(found) = tokens.next() {
        let whole = found.get_match();
        let before = &line[label_start..whole.start()];
        let after =
            &line[whole.end()..tokens.peek().map_or(line.len(), |next| next.get_match().start())];
        let last = |words: &Regex| words.find_iter(before).last().map(|word| word.start());
        let is_path = found.name("path").is_some();
        let is_stamp = match (last(of_run), last(of_data)) {
            _ if is_path => true,
            // "Data cut-off created on": the date may be of either, so it is no stamp.
            (Some(run), Some(data)) if run > data => {
                !before[data..run].chars().all(|c| c.is_alphabetic() || " -".contains(c))
            }
            (_, Some(_)) => false,
            (Some(_), None) => true,
            // "01MAR2026 10:00 data cut" has its label after it.
            (None, None) => {
                let is_unlabelled = !before.contains(char::is_alphabetic)
                    || before.trim_end_matches([' ', ':']).to_lowercase().ends_with("date")
                        && follows_stamp;
                let is_labelled_after = of_data.is_match(after) && !after.trim_end().ends_with(':');
                (found.name("timed").is_some() || (follows_stamp && is_unlabelled))
                    && !is_labelled_after
            }
        };
        all.push(StampCandidate { place: whole.range(), label: before, is_path, is_stamp });
        (label_start, follows_stamp) = (whole.end(), is_stamp);
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each line has its old and new wording as `{old|new}`.
    fn is_stamp(line: &str) -> bool {
        let choices = Regex::new(r"\{([^|]*)\|([^}]*)\}").unwrap();
        differ_only_in_stamps(&choices.replace_all(line, "$1"), &choices.replace_all(line, "$2"))
    }

    #[test]
    fn the_date_time_and_path_of_a_run_are_stamps() {
        let lines = [
            "Program: t_ae.sas Run: {14MAR2026 09:26|02JUN2026 17:01}",
            "Data cut-off: 01MAR2026 Generated on {2026-03-14|2026-06-02}",
            "Source data: ADAE. Output created {14/03/2026|02/06/2026}",
            "{09:26 Saturday, March 14, 2026|17:01 Tuesday, June 2, 2026}",
            "{/study/march/t_ae.sas 14MAR2026|/study/june/t_ae.sas 02JUN2026}",
            r"Source: {C:\march\t_ae.R|D:\june\t_ae.R} {14MAR26:09:26:01|02JUN26:17:01:59}",
            "Run date: 14MAR2026 Run time: {09:26|17:01}",
            "Protocol 301 Run {2026-03-14T09:26:00|2026-06-02T17:01:00} Data cut: 01MAR2026",
        ];
        assert_eq!(Vec::from_iter(lines.into_iter().filter(|line| !is_stamp(line))), [""; 0]);
    }

    #[test]
    fn a_line_with_other_words_is_more_than_its_stamps() {
        for line in [
            "Source: programs/t_ae.R",
            "[t_ae.rtf][] 02MAY2026, 14:55",
            "Friday, December  5, 2025 09:35:04 PM",
            "Generated by jdoe on 14MAR2026",
        ] {
            assert!(is_only_stamps(line), "{line}");
        }
        for line in [
            "Source: ADAE",
            "Subject 101 died on 14MAR2026 09:26",
            "Data cut-off: 01MAR2026 Run: 14MAR2026",
            "Source: Table 14.3.1, t_ae.sas",
        ] {
            assert!(!is_only_stamps(line), "{line}");
        }
    }

    #[test]
    fn the_date_of_the_data_and_other_words_are_not() {
        let lines = [
            "Data cut-off date: {01MAR2026|01JUN2026}",
            "Data extracted {01MAR2026 10:00|01JUN2026 10:00}",
            "Data snapshot created on {01MAR2026 10:00|01JUN2026 10:00}",
            "{01MAR2026 10:00|01JUN2026 10:00} database lock",
            "Run: {14MAR2026 09:26|02JUN2026 17:01} Cutoff: {01MAR2026|01JUN2026}",
            "t_ae.sas DCO {01MAR2026|01JUN2026}",
            "Events with onset by {2026-03-01|2026-06-01}",
            "MedDRA {26.1|27.0}. Run: 14MAR2026 09:26",
            "Dose in {mg/kg/day|mg/kg/week}",
            "Randomized {1:10|1:20}",
        ];
        assert_eq!(Vec::from_iter(lines.into_iter().filter(|line| is_stamp(line))), [""; 0]);
    }
}
