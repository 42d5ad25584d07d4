package axle.intellij

import axle.bridge.*
import com.intellij.openapi.project.Project
import com.intellij.openapi.wm.*
import java.awt.event.*
import javax.swing.*
import kotlinx.coroutines.Job

private const val ITEM_ID = "Axle.Completion"

class StatusItemFactory : StatusBarWidgetFactory {
    override fun getId() = ITEM_ID
    override fun getDisplayName() = "Axle Tab Completion"
    override fun createWidget(project: Project): StatusBarWidget = StatusItem(project.axle)
}

/** Tab completion's place in the status bar. It never starts the core, and is hidden while none runs. */
private class StatusItem(private val axle: AxleProject) : MouseAdapter(), CustomStatusBarWidget {
    // The IDE may make a widget off the UI thread.
    private val item by lazy { JLabel().also { it.addMouseListener(this) } }
    private val following: Job = axle.actions.attempt {
        axle.completions.status.collect { status ->
            readOnUi {
                item.isVisible = status != null
                item.text = status?.label
                item.toolTipText = status?.meaning
            }
        }
    }

    override fun ID() = ITEM_ID
    override fun getComponent(): JComponent = item
    override fun dispose() = following.cancel()

    override fun mouseClicked(event: MouseEvent) {
        axle.actions.attempt {
            val choices = axle.completions.choices()
            onUi {
                val menu = JPopupMenu()
                for ((label, change) in choices) {
                    val entry = menu.add(label).apply { isEnabled = change != null }
                    if (change != null) entry.addActionListener { axle.actions.attempt { axle.completions.configure(change) } }
                }
                menu.show(item, 0, -menu.preferredSize.height)
            }
        }
    }
}
