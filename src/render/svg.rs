//! Writes a metafile's scene as SVG, with no script and no reference to anything outside it.

use std::fmt::{self, Display, Write};
use std::sync::Arc;

use base64::Engine;
use rustc_hash::FxHashMap;

use crate::metafile::{
    FillRule, Graphic, LineCap, LineJoin, Matrix, PathStep, Raster, Rgba, Scene, SceneImage,
    SceneText, ShapeFill, ShapeStroke,
};

/// A whole SVG document, which stretches to fill the `<image>` that shows it.
pub(crate) fn svg(scene: &Scene) -> String {
    let mut writer = SvgWriter::default();
    // Writing to a string cannot fail.
    _ = writer.scene(scene);
    writer.out
}

#[derive(Default)]
struct SvgWriter {
    out: String,
    /// The clips whose groups are open, from the outermost.
    open_clips: Vec<usize>,
    /// The number of each image that was written.
    images: FxHashMap<*const Raster, usize>,
}

impl SvgWriter {
    fn scene(&mut self, scene: &Scene) -> fmt::Result {
        write!(
            self.out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {}" preserveAspectRatio="none" xml:space="preserve" style="font-kerning:none;font-variant-ligatures:none" text-rendering="geometricPrecision">"#,
            SvgNumbers(&[scene.width, scene.height])
        )?;
        for (number, clip) in scene.clips.iter().enumerate() {
            write!(self.out, r#"<clipPath id="c{number}">"#)?;
            self.start_path(&clip.path)?;
            write!(self.out, r#" clip-rule="{}"/></clipPath>"#, rule_name(clip.rule))?;
        }
        for item in &scene.items {
            self.enter_clip(item.clip, scene)?;
            match &item.graphic {
                Graphic::Shape { path, fill, stroke } => {
                    self.shape(path, *fill, stroke.as_ref())?
                }
                Graphic::Text(text) => self.text(text)?,
                Graphic::Image(image) => self.image(image)?,
            }
        }
        self.enter_clip(None, scene)?;
        self.out.write_str("</svg>")
    }

    /// Closes and opens groups, so that those of `clip` and of the clips round it are open.
    fn enter_clip(&mut self, clip: Option<usize>, scene: &Scene) -> fmt::Result {
        if self.open_clips.last().copied() == clip {
            return Ok(());
        }
        let mut chain: Vec<_> =
            std::iter::successors(clip, |clip| scene.clips.get(*clip)?.within).collect();
        chain.reverse();
        let shared = chain.iter().zip(&self.open_clips).take_while(|(new, old)| new == old).count();
        self.out.push_str(&"</g>".repeat(self.open_clips.len() - shared));
        for number in &chain[shared..] {
            write!(self.out, r#"<g clip-path="url(#c{number})">"#)?;
        }
        self.open_clips = chain;
        Ok(())
    }

    fn start_path(&mut self, path: &[PathStep]) -> fmt::Result {
        self.out.push_str(r#"<path d=""#);
        for step in path {
            match step {
                PathStep::Move(point) => write!(self.out, "M{}", SvgNumbers(point))?,
                PathStep::Line(point) => write!(self.out, "L{}", SvgNumbers(point))?,
                PathStep::Curve(points) => {
                    write!(self.out, "C{}", SvgNumbers(points.as_flattened()))?
                }
                PathStep::Close => self.out.push('Z'),
            }
        }
        self.out.write_char('"')
    }

    fn shape(
        &mut self,
        path: &[PathStep],
        fill: Option<ShapeFill>,
        stroke: Option<&ShapeStroke>,
    ) -> fmt::Result {
        self.start_path(path)?;
        match fill {
            Some(fill) => {
                self.color("fill", fill.color)?;
                write!(self.out, r#" fill-rule="{}""#, rule_name(fill.rule))?;
            }
            None => self.out.push_str(r#" fill="none""#),
        }
        stroke.map_or(Ok(()), |stroke| self.stroke(stroke))?;
        self.out.write_str("/>")
    }

    fn stroke(&mut self, stroke: &ShapeStroke) -> fmt::Result {
        self.color("stroke", stroke.color)?;
        self.numbers("stroke-width", &[stroke.width])?;
        if !stroke.dashes.is_empty() {
            self.numbers("stroke-dasharray", &stroke.dashes)?;
            self.numbers("stroke-dashoffset", &[stroke.dash_offset])?;
        }
        self.out.push_str(match stroke.cap {
            LineCap::Butt => "",
            LineCap::Round => r#" stroke-linecap="round""#,
            LineCap::Square => r#" stroke-linecap="square""#,
        });
        match stroke.join {
            LineJoin::Miter => self.numbers("stroke-miterlimit", &[stroke.miter_limit]),
            LineJoin::Round => self.out.write_str(r#" stroke-linejoin="round""#),
            LineJoin::Bevel => self.out.write_str(r#" stroke-linejoin="bevel""#),
        }
    }

    fn text(&mut self, text: &SceneText) -> fmt::Result {
        self.out.push_str("<text");
        self.transform(text.transform)?;
        let origins =
            text.advances.iter().scan(0.0, |x, step| Some(std::mem::replace(x, *x + step)));
        self.numbers("x", &origins.collect::<Vec<_>>())?;
        self.numbers("font-size", &[text.size])?;
        write!(self.out, r#" font-family="{}""#, text.font.face.css_family())?;
        if text.font.bold {
            self.out.push_str(r#" font-weight="bold""#);
        }
        if text.font.italic {
            self.out.push_str(r#" font-style="italic""#);
        }
        self.color("fill", text.color)?;
        self.out.push('>');
        for character in text.text.chars() {
            match character {
                '<' => self.out.push_str("&lt;"),
                '>' => self.out.push_str("&gt;"),
                '&' => self.out.push_str("&amp;"),
                // XML bars these two, and a browser would show nothing of the figure.
                '\u{fffe}' | '\u{ffff}' => self.out.push(char::REPLACEMENT_CHARACTER),
                _ => self.out.push(character),
            }
        }
        self.out.write_str("</text>")
    }

    fn image(&mut self, image: &SceneImage) -> fmt::Result {
        let next = self.images.len();
        let number = *self.images.entry(Arc::as_ptr(&image.raster)).or_insert(next);
        if number == next {
            let (format, file) = match &*image.raster {
                Raster::Png(file) => ("png", file),
                Raster::Jpeg(file) => ("jpeg", file),
                Raster::Pixels { width, height, pixels } => {
                    ("png", &png(*width, *height, pixels).unwrap_or_default())
                }
            };
            let data = base64::engine::general_purpose::STANDARD.encode(file);
            // No smoothing, or the cells of a heat map would blur into each other.
            write!(
                self.out,
                r#"<defs><image id="i{number}" width="1" height="1" preserveAspectRatio="none" style="image-rendering:pixelated" href="data:image/{format};base64,{data}"/></defs>"#
            )?;
        }
        write!(self.out, r##"<use href="#i{number}""##)?;
        self.transform(image.transform)?;
        self.out.write_str("/>")
    }

    fn transform(&mut self, matrix: Matrix) -> fmt::Result {
        write!(self.out, r#" transform="matrix({})""#, SvgNumbers(&matrix))
    }

    fn numbers(&mut self, name: &str, values: &[f32]) -> fmt::Result {
        write!(self.out, r#" {name}="{}""#, SvgNumbers(values))
    }

    fn color(&mut self, name: &str, [red, green, blue, alpha]: Rgba) -> fmt::Result {
        write!(self.out, r##" {name}="#{red:02x}{green:02x}{blue:02x}""##)?;
        match alpha {
            255 => Ok(()),
            _ => self.numbers(&format!("{name}-opacity"), &[f32::from(alpha) / 255.0]),
        }
    }
}

/// Numbers to three decimals, with spaces between them.
struct SvgNumbers<'n>(&'n [f32]);

impl Display for SvgNumbers<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(index, value)| {
            // Adding 0 turns -0 into 0.
            let rounded = (f64::from(*value) * 1000.0).round() / 1000.0 + 0.0;
            write!(out, "{}{rounded}", if index == 0 { "" } else { " " })
        })
    }
}

fn rule_name(rule: FillRule) -> &'static str {
    match rule {
        FillRule::EvenOdd => "evenodd",
        FillRule::NonZero => "nonzero",
    }
}

/// Fails only if a side is 0.
fn png(width: u32, height: u32, pixels: &[Rgba]) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header()?.write_image_data(pixels.as_flattened())?;
    Ok(file)
}
