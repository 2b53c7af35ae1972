//! Converts display lists to the compact form that the HTML page carries, in whole twips.
//!
//! `review.js` describes the same types, and turns them into SVG.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use base64::Engine;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::highlight::{Highlight, HighlightKind, Highlights};
use super::svg::svg;
use crate::Length;
use crate::layout::{
    Course, DisplayList, Image, ImageFormat, Layout, Rectangle, Rgb, Stroke, TextLook,
};

/// Thinner rules vanish on a screen.
const THINNEST_RULE: Length = Length::twips(10);

#[derive(Default, Serialize)]
pub(super) struct Drawing {
    pages: Vec<DrawnPage>,
    /// CSS declarations, to which shapes refer by position.
    styles: Vec<String>,
    /// Data URLs.
    images: Vec<String>,
    #[serde(skip)]
    style_positions: FxHashMap<String, usize>,
    /// By [`Image::id`].
    #[serde(skip)]
    image_positions: FxHashMap<usize, usize>,
}

/// Left, top, width and height.
type Bounds = [i32; 4];

#[derive(Default, Serialize)]
struct DrawnPage {
    size: [i32; 2],
    /// The foot of the room for the body.
    bottom: i32,
    /// How full the body is, in percent.
    fill: usize,
    spills: bool,
    /// SVG paths with their styles, from back to front.
    shades: Vec<(usize, String)>,
    /// SVG paths by style.
    rules: BTreeMap<usize, String>,
    /// Left, baseline, width, style and text.
    texts: Vec<(i32, i32, i32, usize, String)>,
    /// For each picture: its visible area, its area before cropping, and its position in `images`.
    pictures: Vec<(Bounds, Bounds, usize)>,
    /// What is not drawn, each kind once.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    omissions: BTreeSet<String>,
    /// The highlights, each with the position of its difference.
    marks: Vec<(Bounds, HighlightKind, Option<usize>)>,
}

impl Drawing {
    pub(super) fn new(layout: &Layout, highlights: &[Highlight]) -> Self {
        let (mut drawing, highlights) = (Self::default(), Highlights::new(highlights));
        let lists = layout.display_lists(None, THINNEST_RULE);
        for (index, (page, list)) in layout.pages().iter().zip(lists).enumerate() {
            let mut marks: Vec<_> = (highlights.on_page(index, &list.boxes).into_iter())
                .map(|(area, highlight)| (bounds(area), highlight.kind, highlight.number))
                .collect();
            marks.dedup();
            let page = DrawnPage {
                bottom: twips(page.frame.bottom),
                fill: page.fill_percent(),
                spills: page.spills(),
                marks,
                ..drawing.shapes(list)
            };
            drawing.pages.push(page);
        }
        drawing
    }

    fn shapes(&mut self, list: DisplayList) -> DrawnPage {
        let size = [list.width, list.height].map(|side| twips(side).max(1));
        let mut page = DrawnPage { size, ..DrawnPage::default() };
        for fill in list.fills {
            let style = self.style(format!("fill:{}", css_color(fill.color)));
            let area = fill.area;
            let [left, top, right, bottom] =
                [area.left, area.top, area.right(), area.bottom()].map(twips);
            let path = format!("M{left} {top}H{right}V{bottom}H{left}z");
            match page.shades.last_mut() {
                Some((last, paths)) if *last == style => *paths += &path,
                _ => page.shades.push((style, path)),
            }
        }
        for stroke in list.strokes {
            let path = page.rules.entry(self.style(stroke_css(&stroke))).or_default();
            let point = |[x, y]: [Length; 2]| format!("{} {}", twips(x), twips(y));
            _ = match stroke.course {
                Course::Across { y, left, right } => {
                    write!(path, "M{}H{}", point([left, y]), twips(right))
                }
                Course::Down { x, top, bottom } => {
                    write!(path, "M{}V{}", point([x, top]), twips(bottom))
                }
                Course::Slant { from, to } => write!(path, "M{}L{}", point(from), point(to)),
            };
        }
        for image in list.images {
            page.pictures.push((bounds(image.area), bounds(image.whole), self.image(&image)));
        }
        page.omissions.extend(list.omissions.into_iter().map(|omission| omission.what));
        for text in list.texts {
            let [left, baseline, width] = [text.left, text.baseline, text.width].map(twips);
            page.texts.push((left, baseline, width, self.style(text_css(text.look)), text.text));
        }
        page
    }

    fn style(&mut self, css: String) -> usize {
        *self.style_positions.entry(css).or_insert_with_key(|css| {
            self.styles.push(css.clone());
            self.styles.len() - 1
        })
    }

    fn image(&mut self, image: &Image) -> usize {
        *self.image_positions.entry(image.id()).or_insert_with(|| {
            let (media_type, bytes) = match (&image.scene, image.format) {
                (Some(scene), _) => ("svg+xml", svg(scene).into_bytes()),
                (None, ImageFormat::Jpeg) => ("jpeg", image.bytes()),
                (None, _) => ("png", image.bytes()),
            };
            let data = base64::engine::general_purpose::STANDARD.encode(bytes);
            self.images.push(format!("data:image/{media_type};base64,{data}"));
            self.images.len() - 1
        })
    }
}

fn stroke_css(stroke: &Stroke) -> String {
    let dashes = match stroke.dashes.map(|dashes| dashes.map(twips)) {
        Some([dash, gap]) if dash == gap => format!(";stroke-dasharray:{dash}"),
        Some([dash, gap]) => format!(";stroke-dasharray:{dash} {gap}"),
        None => String::new(),
    };
    format!("stroke:{};stroke-width:{}{dashes}", css_color(stroke.color), twips(stroke.width))
}

fn text_css(look: TextLook) -> String {
    let mut css = format!("font:{}px {}", twips(look.size), look.face.css_family());
    let features = [(look.bold, ";font-weight:bold"), (look.italic, ";font-style:italic")];
    css.extend(features.into_iter().filter_map(|(is_on, feature)| is_on.then_some(feature)));
    if look.letter_spacing != Length::ZERO {
        _ = write!(css, ";letter-spacing:{}px", twips(look.letter_spacing));
    }
    css.extend(look.color.map(|color| format!(";fill:{}", css_color(color))));
    css
}

fn css_color([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn bounds(area: Rectangle) -> Bounds {
    [area.left, area.top, area.width, area.height].map(twips)
}

pub(super) fn twips(length: Length) -> i32 {
    length.nearest_twip().floor_twips()
}
