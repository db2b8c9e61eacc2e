//! A value that a click turns into a text field.

use super::paint::text;
use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Color32, CursorIcon, FontId, Id, Key, Modifiers, Rect, Response, Role, Sense, TextEdit,
    Ui, WidgetInfo,
};

pub struct Field<'a> {
    pub name: &'a str,
    pub shown: String,
    pub font: FontId,
    pub align: Align2,
    pub ink: Color32,
    /// The control that the value belongs to. It gets the focus back after Enter or Escape. With
    /// none, the field is a stop for Tab itself.
    pub control: Option<Id>,
}

pub enum Typing {
    /// The value is shown, and this is its place.
    Not(Response),
    Going,
    /// The field was left with this text, by Enter or otherwise.
    Done {
        text: String,
        is_entered: bool,
    },
}

impl Field<'_> {
    /// `starts` begins the typing, as a click does.
    pub fn show(self, ui: &mut Ui, area: Rect, starts: bool) -> Typing {
        let Self { name, shown, font, align, ink, control } = self;
        let [label_id, edit_id] = ids(name);
        let Some(mut typed) = ui.data_mut(|data| data.remove_temp::<String>(edit_id)) else {
            text(ui, area, align, &shown, font, ink);
            let sense = if control.is_some() { Sense::CLICK } else { Sense::click() };
            let label = ui.interact(area, label_id, sense).on_hover_cursor(CursorIcon::Text);
            label.widget_info(|| WidgetInfo {
                current_text_value: Some(shown.clone()),
                ..WidgetInfo::labeled(Role::Button, true, name)
            });
            if starts || label.clicked() {
                Self::begin(ui, name, shown);
            }
            return Typing::Not(label);
        };

        let field = TextEdit::singleline(&mut typed).id(edit_id).font(font).margin(1);
        if ui.place(area, field.align(align)).accessible_name(name).has_focus() {
            ui.data_mut(|data| data.insert_temp(edit_id, typed));
            return Typing::Going;
        }
        let [is_entered, is_escaped] = [Key::Enter, Key::Escape]
            .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        if is_entered || is_escaped {
            ui.memory_mut(|memory| memory.request_focus(control.unwrap_or(label_id)));
        }
        ui.ctx().request_repaint();
        if is_escaped { Typing::Going } else { Typing::Done { text: typed, is_entered } }
    }

    /// Begins the typing in the field of that name, with all of `shown` selected.
    pub fn begin(ui: &Ui, name: &str, shown: String) {
        let ([_, id], mut state) = (ids(name), egui::text_edit::TextEditState::default());
        let all = CCursorRange::two(CCursor::new(0), CCursor::new(shown.len()));
        state.cursor.set_char_range(Some(all));
        state.store(ui.ctx(), id);
        ui.data_mut(|data| data.insert_temp(id, shown));
        ui.memory_mut(|memory| memory.request_focus(id));
        ui.ctx().request_repaint();
    }
}

/// Of the value as it is shown, and as it is typed.
fn ids(name: &str) -> [Id; 2] {
    ["shown", "typed"].map(|state| Id::unique((state, name)))
}
