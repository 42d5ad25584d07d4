package axle.intellij

import axle.bridge.fixProblems
import com.intellij.codeInsight.intention.IntentionAction
import com.intellij.codeInsight.intention.preview.IntentionPreviewInfo
import com.intellij.openapi.editor.Editor
import com.intellij.openapi.project.Project
import com.intellij.psi.PsiFile

/** An entry among the quick fixes of a line that has an error or a warning. */
class FixIntention : IntentionAction {
    override fun getText() = "Fix with Axle"
    override fun getFamilyName() = "Fix with Axle"
    override fun startInWriteAction() = false
    override fun generatePreview(project: Project, editor: Editor, file: PsiFile): IntentionPreviewInfo = IntentionPreviewInfo.EMPTY

    override fun isAvailable(project: Project, editor: Editor?, file: PsiFile?): Boolean {
        val document = editor?.document ?: return false
        val line = document.getLineNumber(editor.caretModel.offset) + 1L
        return IdeEditors(project).problemsIn(document).any { it.line == line }
    }

    override fun invoke(project: Project, editor: Editor?, file: PsiFile?) {
        val cursor = cursorOf(editor ?: return)
        val axle = project.axle
        axle.actions.attempt { axle.show(fixProblems(cursor, axle.core.editors.problems(emptyList()))) }
    }
}
