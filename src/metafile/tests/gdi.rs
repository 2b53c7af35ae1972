//! GDI records.

use super::emf::*;
use super::*;

/// GDI has red in the low byte.
const GDI_RED: u32 = 0xff;
/// The bounds with which many records start. No player needs them.
const BOUNDS: [i32; 4] = [0; 4];

fn shown(records: &[Vec<u8>]) -> Vec<String> {
    told(&emf(records))
}

/// Creates an object as number 1, and selects it.
fn selected(kind: u32, fields: EmfFields) -> Vec<u8> {
    [gdi(kind, &[&1, &packed(fields)]), gdi(37, &[&1])].concat()
}

fn line() -> Vec<u8> {
    [gdi(27, &[&[0, 0]]), gdi(54, &[&[10, 20]])].concat()
}

/// Courier New with an em of 10, on no background.
fn courier(tenths_of_degrees: i32, charset: u8) -> Vec<u8> {
    let font = selected(
        82,
        &[&[-10, 0, tenths_of_degrees, 0, 400], &[0, 0, 0, charset], &0, &"Courier New"],
    );
    [font, gdi(18, &[&1])].concat()
}

/// Two codes at (50, 40), which stand 8 apart.
fn text(kind: u32, codes: &dyn EmfField) -> Vec<u8> {
    gdi(kind, &[&BOUNDS, &[1, 0, 0], &[50, 40, 2, 84, 0], &BOUNDS, &76, &[8, 8], codes])
}

#[test]
fn each_kind_of_shape_has_its_outline() {
    let outline = |kind, fields: EmfFields| {
        let shown = shown(&[gdi(27, &[&[1, 1]]), gdi(kind, fields)]).concat();
        shown.replace("line 000000ff 1 [] ", "").replace("fill ffffffff", "filled")
    };
    let (oval, points) = ([0, 0, 20, 10], [0i16, 0, 9, 0, 9, 9]);
    assert_eq!(outline(4, &[&BOUNDS, &2, &[0, 0, 70_000, 5]]), "M0 0L70000 5");
    assert_eq!(outline(86, &[&BOUNDS, &3, &points]), "filled M0 0L9 0L9 9Z");
    assert_eq!(outline(88, &[&BOUNDS, &3, &points]), "M1 1C9 9");
    assert_eq!(outline(89, &[&BOUNDS, &3, &points]), "M1 1L0 0L9 0L9 9");
    assert_eq!(outline(90, &[&BOUNDS, &[2, 6, 3, 3], &points, &points]), "M0 0L9 0L9 9".repeat(2));
    assert_eq!(outline(92, &[&BOUNDS, &3, &points, &[2u8, 6, 3]]), "M1 1L0 0M9 0L9 9Z");
    assert_eq!(outline(42, &[&oval]), "filled M20 5C10 10C0 5C10 0C20 5Z");
    assert_eq!(outline(44, &[&oval, &[4, 4]]), "filled M20 8C18 10L2 10C0 8L0 2C2 0L18 0C20 2Z");
    // Arcs run anticlockwise.
    assert_eq!(outline(45, &[&oval, &[20, 5, 10, 0]]), "M20 5C10 0");
    assert_eq!(outline(47, &[&oval, &[20, 5, 10, 0]]), "filled M10 5L20 5C10 0Z");
    assert_eq!(outline(41, &[&[10, 10, 5], &[0f32, 90.0]]), "M1 1L15 10C10 5");
}

#[test]
fn pens_have_their_widths_and_dashes() {
    let with = |kind, fields: EmfFields| shown(&[selected(kind, fields), line()]).concat();
    assert_eq!(with(38, &[&[1, 0, 0], &GDI_RED]), "line ff0000ff 1 [18 6] M0 0L10 20");
    assert_eq!(with(38, &[&[5, 0, 0], &GDI_RED]), "");
    let dashed = with(95, &[&BOUNDS, &[0x1_0007, 3, 0], &GDI_RED, &[0, 2, 7, 5]]);
    assert_eq!(dashed, "line ff0000ff 3 [7 5] M0 0L10 20");
}

#[test]
fn the_window_the_viewport_and_the_world_map_in_turn() {
    let after = |changes: &[Vec<u8>]| {
        shown(&[changes.concat(), line()]).concat().replace("line 000000ff 1 [] ", "")
    };
    let sizes = [gdi(9, &[&[10, 10]]), gdi(11, &[&[30, -20]]), gdi(12, &[&[0, 50]])].concat();
    let mode = |mode: i32| gdi(17, &[&mode]);
    assert_eq!(after(&[mode(8), sizes.clone()]), "M0 50L30 10");
    assert_eq!(after(&[mode(7), sizes.clone()]), "M0 50L20 10");
    // With pixels as the unit, sizes are ignored.
    assert_eq!(after(&[mode(1), sizes.clone()]), "M0 50L10 70");
    let world = gdi(35, &[&[1f32, 0.0, 0.0, 1.0, 1.0, 0.0]]);
    assert_eq!(after(&[mode(8), sizes, world.clone()]), "M3 50L33 10");
    assert_eq!(after(&[gdi(33, &[]), world, gdi(34, &[&-1])]), "M0 0L10 20");
}

#[test]
fn a_path_is_drawn_or_clips_only_when_it_is_asked_to() {
    let path = [gdi(59, &[]), line(), gdi(54, &[&[0, 20]]), gdi(61, &[]), gdi(60, &[])].concat();
    let then = |records: &[Vec<u8>]| shown(&[path.clone(), records.concat()]).concat();
    assert_eq!(then(&[]), "");
    assert_eq!(
        then(&[selected(39, &[&0, &GDI_RED, &0]), gdi(62, &[&BOUNDS])]),
        "fill ff0000ff M0 0L10 20L0 20Z"
    );
    assert_eq!(
        then(&[gdi(67, &[&5]), gdi(30, &[&[0, 0, 5, 5]]), line()]),
        "line 000000ff 1 [] M0 0L10 20 in NonZero M0 0L5 0L5 5L0 5Z in EvenOdd M0 0L10 20L0 20Z"
    );
}

#[test]
fn a_region_clips_until_it_is_reset() {
    let region = gdi(75, &[&48, &5, &[32, 1, 1, 16], &BOUNDS, &[1, 2, 3, 4]]);
    assert_eq!(
        shown(&[region, line(), gdi(75, &[&0, &5]), line()]),
        [
            "line 000000ff 1 [] M0 0L10 20 in NonZero M1 2L3 2L3 4L1 4Z",
            "line 000000ff 1 [] M0 0L10 20"
        ]
    );
}

#[test]
fn text_is_aligned_and_turned_about_its_anchor() {
    let place = |alignment: i32, tenths| {
        let shown = shown(&[courier(tenths, 0), gdi(22, &[&alignment]), text(84, &"≥5")]).concat();
        shown.replace(r#""≥5" Courier New 10 by 8 6 at "#, "")
    };
    assert_eq!(place(0, 0), "1 0 0 1 50 48.3");
    assert_eq!(place(24 | 6, 0), "1 0 0 1 42 40");
    assert_eq!(place(8 | 2, 0), "1 0 0 1 34 37");
    assert_eq!(place(24, 900), "0 -1 1 0 50 40");
}

#[test]
fn text_stays_upright_where_y_runs_upwards() {
    let upwards = [gdi(17, &[&8]), gdi(11, &[&[1, -1]]), gdi(12, &[&[0, 72]]), gdi(22, &[&24])];
    assert_eq!(
        shown(&[upwards.concat(), courier(0, 0), text(84, &"ab")]),
        [r#""ab" Courier New 10 by 8 6 at 1 0 0 1 50 32"#]
    );
}

#[test]
fn bytes_are_read_in_the_font_s_character_set() {
    let read = |charset, bytes: [u8; 2]| shown(&[courier(0, charset), text(83, &bytes)]).concat();
    assert!(read(0, [0xb5, 0x80]).starts_with(r#""µ€""#));
    assert!(read(161, [0xe1, 0xe2]).starts_with(r#""αβ""#));
    assert!(read(134, [0xd6, 0xd0]).starts_with(r#""中""#));
}

#[test]
fn a_bitmap_is_turned_top_down_and_stretched() {
    let stretched = |bits: u16, compression: i32, palette: Vec<u32>, rows: [u32; 2]| {
        let header = packed(&[&[40, 1, 2], &[1, bits], &[compression, 0, 0, 0, 0, 0], &palette]);
        let parts = [80, header.len() as i32, 80 + header.len() as i32, 8];
        let record = gdi(
            81,
            &[&BOUNDS, &[5, 6, 0, 0, 1, 2], &parts, &[0, 0xcc_0020, 30, 40], &header, &rows],
        );
        shown(&[record]).concat()
    };
    let red_over_blue = "ff0000ff 0000ffff at 30 0 0 40 5 6";
    assert_eq!(stretched(24, 0, vec![], [BLUE, RED]), red_over_blue);
    assert_eq!(stretched(16, 0, vec![], [0x1f, 0x7c00]), red_over_blue);
    assert_eq!(stretched(1, 0, vec![RED, BLUE], [0x80, 0]), red_over_blue);
    assert_eq!(
        stretched(8, 1, vec![], [0, 0]),
        "not a bitmap that is run-length coded or needs a palette object"
    );
}

#[test]
fn a_blit_fills_a_box_or_blends_a_bitmap() {
    let start = |how: u32| {
        packed(&[&BOUNDS, &[1, 2, 3, 4], &how, &[0, 0], &[1f32, 0.0, 0.0, 1.0, 0.0, 0.0], &[0, 0]])
    };
    assert_eq!(shown(&[gdi(76, &[&start(0x42), &[0; 4]])]), ["fill 000000ff M1 2L4 2L4 6L1 6Z"]);
    let header = [40, 1, 1, 0x20_0001, 0, 0, 0, 0, 0, 0];
    let blend = gdi(114, &[&start(0x80_0000), &[108, 40, 148, 4], &[1, 1], &header, &RED]);
    assert_eq!(shown(&[blend]), ["ff000080 at 3 0 0 4 1 2"]);
}

#[test]
fn what_is_not_drawn_is_named() {
    assert_eq!(shown(&[gdi(53, &[&[0; 4]])]), ["not the GDI record ExtFloodFill"]);
    assert_eq!(shown(&[gdi(200, &[])]), ["not a GDI record of unknown type"]);
    assert_eq!(shown(&[gdi(43, &[&0])]), ["not a damaged GDI Rectangle record"]);
    let inverting = shown(&[gdi(20, &[&7]), line()]);
    assert_eq!(inverting[1], "not the mixing of a pen or brush with what is under it");
}
