package axle.intellij

import axle.bridge.*
import com.intellij.diff.DiffContentFactory
import com.intellij.diff.chains.SimpleDiffRequestChain
import com.intellij.diff.contents.DocumentContent
import com.intellij.diff.editor.ChainDiffVirtualFile
import com.intellij.diff.requests.SimpleDiffRequest
import com.intellij.diff.util.DiffUserDataKeysEx
import com.intellij.openapi.editor.*
import com.intellij.openapi.fileEditor.FileEditorManager
import com.intellij.openapi.project.Project
import com.intellij.openapi.vfs.VirtualFile
import java.io.File

/** The contents are made off the UI thread, as the IDE's own are, since that may read a file. */
internal suspend fun showDiffTab(project: Project, diff: Diff) {
    val name = File(diff.path).name
    val title = "$name (${diff.note})"
    val type = typeOf(name)
    val contents = DiffContentFactory.getInstance()
    val right = when (val after = diff.after) {
        is Diff.Fixed -> contents.create(project, after.text, type)
        is Diff.TheFile -> contents.create(project, freshFile(diff.path) ?: throw AxleError("${diff.path} does not exist."))
        is Diff.Editable -> contents.createEditable(project, after.text, type).apply { document.onChange { after.onEdit(document.text) } }
    }
    val chain = SimpleDiffRequestChain(SimpleDiffRequest(title, contents.create(project, diff.before, type), right, "Before", "After"))
    fun rightEditor() = (right as? DocumentContent)?.let { EditorFactory.getInstance().getEditors(it.document, project) }
        ?.find { it.editorKind == EditorKind.DIFF && it.component.isShowing }

    val tab: VirtualFile = ChainDiffVirtualFile(chain, title)
    project.showTab(tab) {
        if (diff.buttons.isNotEmpty()) chain.putUserData(DiffUserDataKeysEx.BOTTOM_PANEL, buttonRow(project, diff.buttons, ::rightEditor))
        FileEditorManager.getInstance(project).openFile(tab, true)
    }
}
