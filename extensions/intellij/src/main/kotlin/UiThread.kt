package axle.intellij

import com.intellij.openapi.application.*
import kotlinx.coroutines.*

/** Waits for any modal dialog to close. */
internal suspend fun <T> onUi(work: () -> T): T = withContext(Dispatchers.EDT) { work() }

/** For work that changes nothing, so that an open dialog does not hold up the agent. */
internal suspend fun <T> readOnUi(work: () -> T): T =
    withContext(Dispatchers.EDT + ModalityState.any().asContextElement()) { work() }
