package axle.intellij

import axle.bridge.*
import com.intellij.diff.DiffContentFactory
import com.intellij.diff.chains.SimpleDiffRequestChain
import com.intellij.diff.contents.DiffContent
import com.intellij.diff.contents.DocumentContent
import com.intellij.diff.editor.ChainDiffVirtualFile
import com.intellij.diff.requests.SimpleDiffRequest
import com.intellij.diff.util.DiffUserDataKeys
import com.intellij.diff.util.DiffUserDataKeysEx
import com.intellij.openapi.application.ApplicationManager
import com.intellij.openapi.editor.Document
import com.intellij.openapi.editor.EditorFactory
import com.intellij.openapi.editor.EditorKind
import com.intellij.openapi.editor.event.DocumentEvent
import com.intellij.openapi.editor.event.DocumentListener
import com.intellij.openapi.fileEditor.FileEditorManager
import com.intellij.openapi.fileEditor.FileEditorManagerListener
import com.intellij.openapi.fileTypes.FileTypeManager
import com.intellij.openapi.fileTypes.PlainTextFileType
import com.intellij.openapi.project.Project
import com.intellij.openapi.vfs.VirtualFile
import java.awt.FlowLayout
import java.io.File
import javax.swing.JButton
import javax.swing.JPanel
import kotlinx.coroutines.*

/** Shows a diff in an editor tab, until the user closes it or the caller is cancelled. */
internal suspend fun showDiffTab(project: Project, diff: Diff) {
    val name = File(diff.path).name
    val title = "$name (${diff.note})"
    val real = if (diff.after == Diff.TheFile) freshFile(diff.path) else null

    val (tab: VirtualFile, shown: DiffContent) = onUi {
        val contents = DiffContentFactory.getInstance()
        val type = FileTypeManager.getInstance().getFileTypeByFileName(name).takeUnless { it.isBinary } ?: PlainTextFileType.INSTANCE
        val right: DiffContent = when (val after = diff.after) {
            is Diff.Fixed -> contents.create(project, after.text, type)
            is Diff.TheFile -> contents.create(project, real ?: throw AxleError("${diff.path} does not exist."))
            is Diff.Live -> contents.createEditable(project, after.text.value, type)
            is Diff.Editable -> contents.createEditable(project, after.text, type).apply {
                document.addDocumentListener(object : DocumentListener {
                    override fun documentChanged(event: DocumentEvent) = after.onEdit(event.document.text)
                })
            }
        }
        val left = contents.create(project, diff.before, type)
        val request = SimpleDiffRequest(title, left, right, "Before", "After")
        if (diff.after is Diff.Live) request.putUserData(DiffUserDataKeys.FORCE_READ_ONLY, true)
        val chain = SimpleDiffRequestChain(request)
        if (diff.buttons.isNotEmpty()) {
            chain.putUserData(DiffUserDataKeysEx.BOTTOM_PANEL, buttonRow(project, diff, right))
        }
        ChainDiffVirtualFile(chain, title) to right
    }

    val closed = CompletableDeferred<Unit>()
    val connection = project.messageBus.connect()
    try {
        connection.subscribe(FileEditorManagerListener.FILE_EDITOR_MANAGER, object : FileEditorManagerListener {
            override fun fileClosed(source: FileEditorManager, file: VirtualFile) {
                if (file == tab && !source.isFileOpen(tab)) closed.complete(Unit)
            }
        })
        onUi { FileEditorManager.getInstance(project).openFile(tab, true) }
        coroutineScope {
            val live = diff.after as? Diff.Live
            val following = launch { if (live != null) follow(project, live, (shown as DocumentContent).document) }
            closed.await()
            following.cancel()
        }
    } finally {
        connection.disconnect()
        // Not waited for, because a project that is closing waits for this coroutine.
        ApplicationManager.getApplication().invokeLater(
            { FileEditorManager.getInstance(project).closeFile(tab) },
            project.disposed,
        )
    }
}

private suspend fun follow(project: Project, live: Diff.Live, document: Document) {
    live.text.collect { text ->
        onUi {
            val edit = smallestEdit(document.text, text)
            project.undoably { document.replaceString(edit.start, edit.end, edit.text) }
        }
    }
}

private fun buttonRow(project: Project, diff: Diff, right: DiffContent) = JPanel(FlowLayout(FlowLayout.RIGHT)).apply {
    for (button in diff.buttons) {
        val shown = JButton(button.label)
        shown.addActionListener {
            val editors = (right as? DocumentContent)?.let { EditorFactory.getInstance().getEditors(it.document, project) }
            val editor = editors?.find { it.editorKind == EditorKind.DIFF && it.component.isShowing }
            val line = editor?.let { it.caretModel.logicalPosition.line + 1 } ?: 0
            project.axle.actions.attempt { button.press(line) }
        }
        add(shown)
    }
}
