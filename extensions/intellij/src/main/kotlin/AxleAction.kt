package axle.intellij

import axle.bridge.*
import axle.protocol.ToGui
import com.intellij.notification.NotificationType
import com.intellij.openapi.actionSystem.*
import com.intellij.openapi.project.DumbAwareAction

/** Every action of plugin.xml, told apart by its id. */
class AxleAction : DumbAwareAction() {
    override fun actionPerformed(event: AnActionEvent) {
        val project = event.project ?: return
        val id = ActionManager.getInstance().getId(this)
        val cursor = event.getData(CommonDataKeys.EDITOR)?.let(::cursorOf)
        fun inEditor() = cursor ?: throw AxleError("Open a file first.")

        val axle = project.axle
        axle.actions.attempt {
            when (id) {
                "Axle.Chat" -> axle.show(if (cursor != null && cursor.start < cursor.end) addToChat(cursor) else ToGui.Compose())
                "Axle.AddToChat" -> axle.show(addToChat(inEditor()))
                "Axle.Explain" -> axle.show(explain(inEditor()))
                "Axle.Fix" -> axle.show(fixProblems(inEditor(), axle.core.editors.problems(emptyList())))
                "Axle.Edit" -> axle.actions.edit(cursor, null)
                "Axle.NewTask" -> axle.show(ToGui.Navigate(to = "newTask"))
                "Axle.OpenInTab" -> openChatTab(project)
                "Axle.History" -> axle.show(ToGui.Navigate(to = "history"))
                "Axle.Settings" -> axle.show(ToGui.Navigate(to = "settings"))
                "Axle.ToggleCompletion" -> project.tell(axle.completions.toggle(), NotificationType.INFORMATION)
                "Axle.RestartCore" -> axle.core.restart()
            }
        }
    }
}
