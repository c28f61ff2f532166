//! Drops a file on an X11 window, as a file manager does.

use std::path::Path;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{self, ClientMessageEvent, ConnectionExt, EventMask, PropMode};
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

const XDND_VERSION: u32 = 5;

pub fn drop_file(display: &str, target: u32, path: &Path) -> anyhow::Result<()> {
    let (server, screen) = x11rb::connect(Some(display))?;
    let atom = |name: &str| anyhow::Ok(server.intern_atom(false, name.as_bytes())?.reply()?.atom);
    let send = |name: &str, data: [u32; 5]| {
        let message = ClientMessageEvent::new(32, target, atom(name)?, data);
        anyhow::Ok(server.send_event(false, target, EventMask::NO_EVENT, message)?.check()?)
    };
    let (source, root) = (server.generate_id()?, server.setup().roots[screen].root);
    server.create_window(
        0,
        source,
        root,
        0,
        0,
        1,
        1,
        0,
        xproto::WindowClass::INPUT_ONLY,
        0,
        &Default::default(),
    )?;
    server.set_selection_owner(source, atom("XdndSelection")?, CURRENT_TIME)?;
    send("XdndEnter", [source, XDND_VERSION << 24, atom("text/uri-list")?, NONE, NONE])?;
    send("XdndPosition", [source, 0, 0, CURRENT_TIME, atom("XdndActionCopy")?])?;

    let request = loop {
        if let Event::SelectionRequest(request) = server.wait_for_event()? {
            break request;
        }
    };
    let xproto::SelectionRequestEvent {
        time, requestor, selection, target: kind, property, ..
    } = request;
    let uris = format!("file://{}\r\n", path.display());
    server.change_property8(PropMode::REPLACE, requestor, property, kind, uris.as_bytes())?;
    let response_type = xproto::SELECTION_NOTIFY_EVENT;
    let answer = xproto::SelectionNotifyEvent {
        response_type,
        sequence: 0,
        time,
        requestor,
        selection,
        target: kind,
        property,
    };
    server.send_event(false, requestor, EventMask::NO_EVENT, answer)?;
    send("XdndDrop", [source, 0, CURRENT_TIME, 0, 0])?;

    let finished = atom("XdndFinished")?;
    while !matches!(server.wait_for_event()?, Event::ClientMessage(message) if message.type_ == finished)
    {
    }
    Ok(())
}
