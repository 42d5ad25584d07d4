package axle.intellij

import axle.bridge.*
import axle.protocol.InlineEditView
import com.intellij.openapi.actionSystem.CustomShortcutSet
import com.intellij.openapi.application.readAction
import com.intellij.openapi.diff.DiffColors
import com.intellij.openapi.editor.Document
import com.intellij.openapi.editor.colors.*
import com.intellij.openapi.editor.impl.DocumentMarkupModel
import com.intellij.openapi.editor.markup.*
import com.intellij.openapi.fileEditor.*
import com.intellij.openapi.project.*
import com.intellij.openapi.vfs.VirtualFile
import com.intellij.testFramework.LightVirtualFile
import com.intellij.ui.EditorNotificationProvider
import java.io.File
import java.util.function.Function
import javax.swing.JComponent

private class DraftFile(name: String, text: String, val buttons: List<Button>) :
    LightVirtualFile("Axle's edit of $name", typeOf(name), text)

internal suspend fun newDraftTab(project: Project, path: String, text: String, buttons: List<Button>, onChange: () -> Unit): Draft {
    val file = DraftFile(File(path).name, text, buttons)
    val document = readAction { FileDocumentManager.getInstance().getDocument(file) } ?: throw AxleError("$path is too large to edit.")
    document.onChange(onChange)
    return DraftTab(project, file, document)
}

private class DraftTab(private val project: Project, private val file: DraftFile, private val document: Document) : Draft {
    private var marks = emptyList<RangeHighlighter>()

    override fun text() = document.immutableCharSequence.toString()

    override suspend fun open(line: Int) = project.showTab(file) { OpenFileDescriptor(project, file, line - 1, 0).navigate(true) }

    override suspend fun show(expected: String, view: InlineEditView) = onUi {
        if (document.text != expected) return@onUi false
        if (view.edits.isNotEmpty()) project.undoably(group = file.name) {
            for (edit in view.edits.asReversed()) document.replaceString(edit.start.toInt(), edit.end.toInt(), edit.text)
        }
        marks.forEach { it.dispose() }
        marks = mark(view.hunks.flatMap { it.added }, DiffColors.DIFF_INSERTED) +
            mark(view.hunks.flatMap { it.removed }, DiffColors.DIFF_DELETED) + mark(view.waiting, DiffColors.DIFF_MODIFIED)
        true
    }

    private fun mark(lines: List<Long>, key: TextAttributesKey): List<RangeHighlighter> {
        // Only the background, because these keys use the foreground for another purpose.
        val scheme = EditorColorsManager.getInstance().globalScheme
        val strike = scheme.defaultForeground.takeIf { key == DiffColors.DIFF_DELETED }
        val look = TextAttributes(null, scheme.getAttributes(key)?.backgroundColor, strike, EffectType.STRIKEOUT, 0)
        val model = DocumentMarkupModel.forDocument(document, project, true)
        return lines.map { model.addLineHighlighter(it.toInt() - 1, HighlighterLayer.SELECTION - 1, look) }
    }
}

/** Gives each editor of a draft its buttons and their keys, which there come before those of the keymap. */
class DraftButtons : EditorNotificationProvider, DumbAware {
    override fun collectNotificationData(project: Project, file: VirtualFile): Function<in FileEditor, out JComponent?>? {
        val buttons = (file as? DraftFile)?.buttons ?: return null
        return Function { tab ->
            val editor = (tab as? TextEditor)?.editor
            for (button in buttons) {
                val keys = CustomShortcutSet(button.stroke ?: continue)
                DumbAwareAction.create { project.press(button) { editor } }.registerCustomShortcutSet(keys, tab.component)
            }
            buttonRow(project, buttons) { editor }
        }
    }
}
