package axle.intellij

import axle.bridge.Theme
import com.intellij.openapi.editor.colors.EditorColorsManager
import com.intellij.ui.ColorUtil
import com.intellij.util.ui.UIUtil
import java.awt.Color
import javax.swing.UIManager

/** A colour that the IDE's theme lacks is left to the GUI's own palette. */
internal fun currentTheme(): Theme {
    val editor = EditorColorsManager.getInstance().schemeForCurrentUITheme
    val colours: Map<String, Color?> = mapOf(
        "sideBar-background" to UIUtil.getPanelBackground(),
        "foreground" to UIUtil.getLabelForeground(),
        "editor-background" to editor.defaultBackground,
        "editor-foreground" to editor.defaultForeground,
        "input-background" to UIUtil.getTextFieldBackground(),
        "input-foreground" to UIUtil.getTextFieldForeground(),
        "editorWidget-background" to UIManager.getColor("PopupMenu.background"),
        "button-background" to UIManager.getColor("Button.default.startBackground"),
        "button-foreground" to UIManager.getColor("Button.default.foreground"),
        "focusBorder" to UIManager.getColor("Component.focusedBorderColor"),
        "textLink-foreground" to UIManager.getColor("Link.activeForeground"),
    )
    val font = UIUtil.getLabelFont()
    val fonts = mapOf(
        "font-family" to "\"${font.family}\", system-ui, sans-serif",
        "editor-font-family" to "\"${editor.editorFontName}\", monospace",
    )
    // An empty value takes away the colour of the theme before.
    val variables = colours.mapValues { (_, colour) -> colour?.let { "#${ColorUtil.toHex(it)}" }.orEmpty() }
    return Theme(ColorUtil.isDark(UIUtil.getPanelBackground()), variables + fonts)
}
