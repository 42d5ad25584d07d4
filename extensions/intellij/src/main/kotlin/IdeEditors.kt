package axle.intellij

import axle.bridge.*
import axle.protocol.Diagnostic
import axle.protocol.HostOpenFilesResult
import com.intellij.codeInsight.daemon.impl.HighlightInfo
import com.intellij.credentialStore.CredentialAttributes
import com.intellij.credentialStore.generateServiceName
import com.intellij.ide.passwordSafe.PasswordSafe
import com.intellij.lang.annotation.HighlightSeverity
import com.intellij.openapi.command.WriteCommandAction
import com.intellij.openapi.editor.Document
import com.intellij.openapi.editor.Editor
import com.intellij.openapi.editor.EditorFactory
import com.intellij.openapi.editor.EditorKind
import com.intellij.openapi.editor.impl.DocumentMarkupModel
import com.intellij.openapi.fileEditor.FileDocumentManager
import com.intellij.openapi.fileEditor.FileEditorManager
import com.intellij.openapi.project.Project
import com.intellij.openapi.vfs.LocalFileSystem
import com.intellij.openapi.vfs.VirtualFile
import java.io.File
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.delay
import kotlinx.coroutines.withContext

/** The core asks again later, for what takes longer. */
private const val CHECKING_MS = 1000L

internal val VirtualFile.nativePath: String? get() = if (isInLocalFileSystem) File(path).path else null

/** Sees what the core has just written. It reads the disk, so it stays off the UI thread. */
internal suspend fun freshFile(path: String): VirtualFile? = withContext(Dispatchers.IO) {
    LocalFileSystem.getInstance().refreshAndFindFileByIoFile(File(path))?.apply { refresh(false, false) }
}

internal fun cursorOf(editor: Editor) = Cursor(
    FileDocumentManager.getInstance().getFile(editor.document)?.nativePath,
    editor.document.text,
    editor.selectionModel.selectionStart,
    editor.selectionModel.selectionEnd,
)

internal fun Project.undoably(change: () -> Unit) = WriteCommandAction.runWriteCommandAction(this, "Axle's Edit", null, Runnable(change))

internal class IdeEditors(private val project: Project) : Editors {
    private val tabs get() = FileEditorManager.getInstance(project)
    private val documents get() = FileDocumentManager.getInstance()

    override suspend fun openFiles() = readOnUi {
        HostOpenFilesResult(
            paths = tabs.openFiles.mapNotNull { it.nativePath },
            active = tabs.selectedFiles.firstOrNull()?.nativePath,
            unsaved = documents.unsavedDocuments.mapNotNull { documents.getFile(it)?.nativePath },
        )
    }

    override suspend fun buffer(path: String): Buffer? {
        val file = knownFile(path) ?: return null
        return readOnUi {
            documents.getCachedDocument(file)?.let { Buffer(it.text, documents.getLineSeparator(file, project)) }
        }
    }

    override suspend fun replace(path: String, expected: String, edit: Replacement): Boolean {
        val file = knownFile(path) ?: return false
        return onUi {
            val document = documents.getDocument(file)?.takeIf { it.isWritable && it.text == expected }
            if (document != null) project.undoably { document.replaceString(edit.start, edit.end, edit.text) }
            document != null
        }
    }

    override suspend fun cursor() = readOnUi { tabs.selectedTextEditor?.let(::cursorOf) }

    override suspend fun consoleText() = readOnUi {
        EditorFactory.getInstance().allEditors
            .lastOrNull { it.project == project && it.editorKind == EditorKind.CONSOLE && it.component.isShowing }?.document?.text
    }

    override suspend fun problems(edited: List<String>): List<Diagnostic> {
        // The IDE checks only the files that are in view.
        val inView = readOnUi { tabs.selectedFiles.mapNotNull { it.nativePath } }.filter { it in edited }
        inView.forEach { freshFile(it) }
        if (inView.isNotEmpty()) delay(CHECKING_MS)

        return readOnUi {
            tabs.openFiles.flatMap { file ->
                val path = file.nativePath
                val document = documents.getCachedDocument(file)
                if (path == null || document == null) emptyList() else problemsIn(path, document)
            }
        }
    }

    override suspend fun secret(key: String): String? = withContext(Dispatchers.IO) { PasswordSafe.instance.getPassword(entry(key)) }

    override suspend fun setSecret(key: String, value: String?) {
        withContext(Dispatchers.IO) { PasswordSafe.instance.setPassword(entry(key), value) }
    }

    private fun entry(key: String) = CredentialAttributes(generateServiceName("Axle", key), key)

    private fun knownFile(path: String) = LocalFileSystem.getInstance().findFileByIoFile(File(path))

    fun problemsIn(path: String, document: Document): List<Diagnostic> =
        DocumentMarkupModel.forDocument(document, project, true).allHighlighters.mapNotNull { mark ->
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
