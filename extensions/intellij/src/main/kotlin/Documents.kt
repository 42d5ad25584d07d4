package axle.intellij

import axle.bridge.Cursor
import com.intellij.openapi.command.WriteCommandAction
import com.intellij.openapi.editor.*
import com.intellij.openapi.editor.event.*
import com.intellij.openapi.fileEditor.FileDocumentManager
import com.intellij.openapi.project.Project
import com.intellij.openapi.vfs.*
import java.io.File
import kotlinx.coroutines.*

internal val VirtualFile.nativePath: String? get() = if (isInLocalFileSystem) File(path).path else null

internal val Document.nativePath: String? get() = FileDocumentManager.getInstance().getFile(this)?.nativePath

/** Sees what the core has just written. It reads the disk, so it stays off the UI thread. */
internal suspend fun freshFile(path: String): VirtualFile? = withContext(Dispatchers.IO) {
    LocalFileSystem.getInstance().refreshAndFindFileByIoFile(File(path))?.apply { refresh(false, false) }
}

internal fun cursorOf(editor: Editor) =
    Cursor(editor.document.nativePath, editor.document.text, editor.selectionModel.selectionStart, editor.selectionModel.selectionEnd)

/** Changes of one [group] that follow each other are one step of undo. */
internal fun Project.undoably(group: String? = null, change: () -> Unit) =
    WriteCommandAction.runWriteCommandAction(this, "Axle's Edit", group, Runnable(change))

/** Only for a document of our own, with which the listener goes. */
internal fun Document.onChange(listener: () -> Unit) = addDocumentListener(object : DocumentListener {
    override fun documentChanged(event: DocumentEvent) = listener()
})
