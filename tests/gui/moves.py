"""What a user does in Wireshark's main window and its dialogs."""
from typing import Any, Callable, List, Optional

from gui.desktop import Desktop

PACKET_LIST = (200, 122)  # the Source cell of its first row
FILTER_BOX = (600, 77)


def lines(text: str) -> List[str]:
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def packet_rows(desktop: Desktop, is_ready: Callable[[List[str]], Any]) -> List[str]:
    """The rows of the packet list, which must be several."""
    def copy() -> None:
        desktop.click(desktop.main, *PACKET_LIST)
        desktop.keys("ctrl+a", "ctrl+c")

    def rows(text: str) -> List[str]:
        return [line for line in lines(text) if line[0].isdigit()]

    return rows(desktop.copied(copy, lambda text: is_ready(rows(text))))


def selected_row(desktop: Desktop, number: int, action: Callable[[], Any]) -> str:
    """Repeats the action until this frame is the selected one."""
    def copy() -> None:
        action()
        desktop.xdotool("windowfocus", desktop.main)
        desktop.keys("ctrl+c")

    return desktop.copied(copy, lambda text: text.split()[:1] == [str(number)])


def display_filter(desktop: Desktop) -> str:
    def copy() -> None:
        desktop.click(desktop.main, *FILTER_BOX)
        desktop.keys("ctrl+a", "ctrl+c")

    return desktop.copied(copy, lambda text: "==" in text or " eq " in text)


def apply_filter(desktop: Desktop, text: str) -> None:
    desktop.click(desktop.main, *FILTER_BOX)
    desktop.keys("ctrl+a", "BackSpace")
    desktop.xdotool("type", text + " ")
    desktop.keys("Return")


def open_table(desktop: Desktop, title: str) -> str:
    """Menus cannot be read, so this tries the Telephony menu's entries, upwards from about where ours are."""
    for steps_up in range(4, 10):
        desktop.xdotool("windowfocus", "--sync", desktop.main)
        menu = desktop.opened_by(lambda: desktop.keys("alt+y"))
        desktop.keys(*["Up"] * steps_up)
        dialog = desktop.opened_by(lambda: desktop.keys("Return"))
        assert dialog != menu
        if title in desktop.title(dialog):
            return dialog
        desktop.close(dialog)
    raise AssertionError(f"the Telephony menu has no {title}")


def table_rows(desktop: Desktop, dialog: str, awaited: str, width: int = 1500, height: int = 200) -> List[str]:
    """Through the dialog's Copy button."""
    desktop.place(dialog, 20, 300, width, height)
    return lines(desktop.copied(lambda: desktop.click(dialog, width - 236, height - 24), lambda text: awaited in text))


def choose_conversation_filter(desktop: Desktop, row: int, picture: Optional[str]) -> None:
    """Right-clicks a row, and takes the last entry of Conversation Filter: plugins register last."""
    x, y = PACKET_LIST
    desktop.opened_by(lambda: desktop.click(desktop.main, x, y + 17 * row, button=3))
    desktop.keys(*["Down"] * 9)
    desktop.opened_by(lambda: desktop.keys("Right"))
    desktop.keys("Up")
    desktop.screenshot(picture)
    desktop.keys("Return")
