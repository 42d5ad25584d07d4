package axle.intellij

import axle.bridge.*
import axle.protocol.Diagnostic
import axle.protocol.HostOpenFilesResult
import com.intellij.codeInsight.daemon.impl.HighlightInfo
import com.intellij.credentialStore.*
import com.intellij.ide.passwordSafe.PasswordSafe
import com.intellij.lang.annotation.HighlightSeverity
import com.intellij.openapi.application.readAction
import com.intellij.openapi.editor.*
import com.intellij.openapi.editor.impl.DocumentMarkupModel
import com.intellij.openapi.fileEditor.*
import com.intellij.openapi.fileEditor.impl.EditorHistoryManager
import com.intellij.openapi.project.Project
import com.intellij.openapi.vfs.LocalFileSystem
import com.intellij.openapi.wm.ToolWindowManager
import com.intellij.terminal.TerminalUtils
import com.intellij.util.ui.UIUtil
import java.io.File
import kotlinx.coroutines.*

/** The core asks again later, for what takes longer. */
private const val CHECKING_MS = 1000L

internal class IdeEditors(private val project: Project) : Editors {
    private val tabs get() = FileEditorManager.getInstance(project)
    private val documents get() = FileDocumentManager.getInstance()

    override suspend fun openFiles() = readOnUi {
        HostOpenFilesResult(
            paths = tabs.openFiles.mapNotNull { it.nativePath },
            active = lastEditor()?.document?.nativePath,
            unsaved = documents.unsavedDocuments.mapNotNull { it.nativePath },
        )
    }

    override suspend fun buffer(path: String): Buffer? {
        val file = knownFile(path)?.takeIf(documents::isFileModified) ?: freshFile(path) ?: return null
        return readAction { documents.getDocument(file)?.let { Buffer(it.text, documents.getLineSeparator(file, project)) } }
    }

    override suspend fun replace(path: String, expected: String, edit: Replacement): Boolean {
        val document = knownFile(path)?.let { readAction { documents.getDocument(it) } } ?: return false
        return onUi {
            val fits = document.isWritable && document.text == expected
            if (fits) project.undoably { document.replaceString(edit.start, edit.end, edit.text) }
            fits
        }
    }

    override suspend fun cursor() = readOnUi { lastEditor()?.let(::cursorOf) }

    // The Run window and the terminal draw their text in editors. The classic terminal does not.
    override suspend fun consoleText() = readOnUi {
        val terminal = ToolWindowManager.getInstance(project).getToolWindow("Terminal")?.contentManagerIfCreated?.selectedContent
        val parts = UIUtil.uiTraverser(terminal?.component).toList()
        val consoles = EditorFactory.getInstance().allEditors
            .filter { it.project == project && it.editorKind == EditorKind.CONSOLE && it.document.textLength > 0 }
        val console = consoles.lastOrNull { it.component.isShowing } ?: consoles.lastOrNull { it.component in parts }
        console?.document?.text ?: parts.firstNotNullOfOrNull { TerminalUtils.getTextInTerminal(it) }
    }

    override suspend fun problems(edited: List<String>): List<Diagnostic> {
        // The IDE checks only the files that are in view.
        val inView = readOnUi { tabs.selectedFiles.mapNotNull { it.nativePath } }.filter { it in edited }
        inView.forEach { freshFile(it) }
        if (inView.isNotEmpty()) delay(CHECKING_MS)

        val open = readOnUi { tabs.openFiles }
        return readAction { open.mapNotNull(documents::getCachedDocument).flatMap(::problemsIn) }
    }

    override suspend fun secret(key: String): String? = withContext(Dispatchers.IO) { PasswordSafe.instance.getPassword(entry(key)) }

    override suspend fun setSecret(key: String, value: String?): Unit =
        withContext(Dispatchers.IO) { PasswordSafe.instance.setPassword(entry(key), value) }

    fun problemsIn(document: Document): List<Diagnostic> {
        val path = document.nativePath ?: return emptyList()
        return DocumentMarkupModel.forDocument(document, project, true).allHighlighters.mapNotNull { mark ->
            val found = HighlightInfo.fromRangeHighlighter(mark)
            if (found == null || !mark.isValid || found.severity < HighlightSeverity.WARNING) return@mapNotNull null
            Diagnostic(
                path = path,
                line = document.getLineNumber(mark.startOffset) + 1L,
                severity = if (found.severity >= HighlightSeverity.ERROR) "error" else "warning",
                message = found.description ?: return@mapNotNull null,
            )
        }
    }

    private fun entry(key: String) = CredentialAttributes(generateServiceName("Axle", key), key)

    private fun knownFile(path: String) = LocalFileSystem.getInstance().findFileByIoFile(File(path))

    private fun lastEditor(): Editor? =
        (tabs.selectedFiles.toList() + EditorHistoryManager.getInstance(project).fileList.asReversed())
            .filter { it.isInLocalFileSystem }.firstNotNullOfOrNull { (tabs.getSelectedEditor(it) as? TextEditor)?.editor }
}
