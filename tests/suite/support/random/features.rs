//! All that users put in a cell, a row or a page.

use fastrand::Rng;

use super::pick;
use super::prose::{self, Face};
use crate::support::sas::{Cell, PAGE_X_OF_Y, escape, picture, raw};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    MixedFonts,
    MixedSizes,
    BoldAndItalic,
    LineBreaks,
    Paragraphs,
    Indents,
    InjectedIndents,
    Tabs,
    DecimalTab,
    SuperAndSubscript,
    LineSpacing,
    HiddenText,
    Capitals,
    NonBreaking,
    RunsOfSpaces,
    LongWord,
    Signs,
    /// In SimSun.
    Cjk,
    CjkInLatinFont,
    Fields,
    Picture,
    RowHeight,
    HorizontalMerge,
    VerticalMerge,
    RowsThatSplit,
    KeepWithNext,
    FirstPageHeader,
    AnyPaper,
}
use Feature::*;

impl Feature {
    #[rustfmt::skip]
    pub const ALL: [Self; 28] = [
        MixedFonts, MixedSizes, BoldAndItalic, LineBreaks, Paragraphs, Indents, InjectedIndents, Tabs, DecimalTab,
        SuperAndSubscript, LineSpacing, HiddenText, Capitals, NonBreaking, RunsOfSpaces, LongWord, Signs, Cjk,
        CjkInLatinFont, Fields, Picture, RowHeight, HorizontalMerge, VerticalMerge, RowsThatSplit, KeepWithNext,
        FirstPageHeader, AnyPaper,
    ];
}

const SIGNS: [&str; 6] = ["≥65", "≤0.05", "4.2 ± 0.3", "µg/L", "α β γ Δ", "37 °C – 38 °C"];
const CJK: [&str; 3] = [
    "受试者在访视期间报告了轻度头痛，未予处理。",
    "被験者は「軽度」の頭痛を報告した。",
    "대상자는 경미한 두통을 보고하였다",
];

/// A cell of about `length` characters that shows `feature`, and a generous guess at its height.
/// `None` if the feature belongs to a row or a page.
pub fn cell(
    feature: Feature,
    rng: &mut Rng,
    face: Face,
    width: u32,
    length: u32,
) -> Option<(Cell, u32)> {
    let [a, b, c] = [(); 3].map(|()| prose::words(rng, length / 3));
    let all = format!("{a} {b} {c}");
    let height = |like: &str, face: Face, width: u32| {
        prose::lines(like, face.characters(width)) * face.pitch()
    };
    let like = |text: &str| height(text, face, width);
    let widest = Face { font: "Courier New", ..face };

    let (rtf, height) = match feature {
        MixedFonts => (
            format!(r"{a} {{\f{} {b}}} {{\f{} {c}}}", rng.u32(2..=5), rng.u32(2..=5)),
            height(&all, widest, width),
        ),
        MixedSizes => {
            let (large, small) = (face.size + rng.u32(1..=6), face.size - rng.u32(1..=4));
            (
                format!(r"{a} {{\fs{large} {b}}} {{\fs{small} {c}}}"),
                height(&all, Face { size: large, ..face }, width),
            )
        }
        BoldAndItalic => {
            (format!(r"{{\b {a}}} {{\i {b}}} \b\i {c}"), height(&all, face, width * 9 / 10))
        }
        LineBreaks => (escape(&format!("{a}\n{b} {c}")), like(&format!("{a}\n{b} {c}"))),
        Paragraphs => (format!(r"{a}\par {b} {c}"), like(&format!("{a}\n{b} {c}")) + 120),
        Indents | InjectedIndents => {
            let (left, right) = (rng.u32(..width / 4), rng.u32(..width / 8));
            let indents = format!(r"\fi{}\li{left}\ri{right}", rng.i32(-(left as i32)..=150));
            let height = height(&format!("xx{all}"), face, width - left - right);
            if feature == Indents {
                return Some((raw(all).format(&indents), height));
            }
            (format!("{indents} {all}"), height)
        }
        Tabs => {
            let stop = match pick(rng, &["", r"\tqc", r"\tqr", r"\tqdec", "default"]) {
                "default" => String::new(),
                kind => format!(r"{kind}\tx{}", width * rng.u32(45..65) / 100),
            };
            (
                format!(r"\ql{stop} n\tab {}.{} {a}", rng.u32(..100), rng.u32(..10)),
                like(&format!("n\n{a}")),
            )
        }
        DecimalTab => {
            let number =
                pick(rng, &["200", "73.8 (10.3)", "43, 107", "<0.001", "-1.2", "12 (5.0%)"]);
            (format!(r"\ql\tqdec\tx650 {number}"), like(&format!("xxxxxx {number}")))
        }
        SuperAndSubscript => {
            (format!(r"{a} m{{\super 2}} {b} C{{\sub max}} {c}"), like(&format!("{all} m2 Cmax")))
        }
        LineSpacing => {
            let (roomy, tight) = (face.size * rng.u32(12..=16), face.size * 10);
            let choices = [
                format!(r"\sl{roomy}"),
                format!(r"\sl-{roomy}"),
                format!(r"\sl{tight}"),
                r"\sl300\slmult1".into(),
            ];
            return Some((
                raw(&all).format(pick(rng, &choices.each_ref()).as_str()),
                like(&all) * 4 / 3,
            ));
        }
        HiddenText => (format!(r"{a} {{\v concealed {all} }}{b} {c}"), like(&all)),
        Capitals => {
            (format!(r"{{\caps {a} {b}}} {{\scaps {c}}}"), height(&all, face, width * 2 / 3))
        }
        NonBreaking => (
            format!(r"{a} 10\~mg\~daily {b} non\_serious"),
            like(&format!("{a} 10_mg_daily {b} non_serious")),
        ),
        RunsOfSpaces => {
            let [first, second, third] = [(); 3].map(|()| " ".repeat(rng.u32(2..7) as usize));
            let spaced = format!("{a}{first}{b}{second}{c}{third}");
            (spaced.clone(), like(&spaced))
        }
        LongWord => {
            let letters = face.characters(width) * rng.u32(12..22) / 10;
            let word: String = "pneumonoultramicroscopicsilicovolcanoconiosis"
                .chars()
                .cycle()
                .take(letters as usize)
                .collect();
            (format!("{a} {word}"), like(&format!("{a} {word}")))
        }
        Signs => {
            let signed = format!("{a} {} {b} {}", pick(rng, &SIGNS), pick(rng, &SIGNS));
            (escape(&signed), like(&signed))
        }
        Cjk | CjkInLatinFont => {
            let sentence: String =
                pick(rng, &CJK).chars().cycle().take(2 + length as usize / 2).collect();
            let lines =
                (sentence.chars().count() as u32).div_ceil((width / (10 * face.size) - 1).max(1));
            (
                format!("{}{}", if feature == Cjk { r"\f6 " } else { "" }, escape(&sentence)),
                lines * face.size * 15,
            )
        }
        Fields => {
            let date = r#"{\field{\*\fldinst { DATE \\@ "dd MMMM yyyy" }}}"#;
            (
                format!("{a} {}", pick(rng, &[PAGE_X_OF_Y, date])),
                like(&format!("{a} 30 September 2025")),
            )
        }
        Picture => {
            let size = (rng.u32(200..width.min(1500)), rng.u32(150..900));
            (picture(size, (8, 8), |x, y| (x + y) % 2 == 0), size.1 + face.pitch() / 2)
        }
        RowHeight | HorizontalMerge | VerticalMerge | RowsThatSplit | KeepWithNext
        | FirstPageHeader | AnyPaper => return None,
    };
    Some((raw(rtf), height))
}
