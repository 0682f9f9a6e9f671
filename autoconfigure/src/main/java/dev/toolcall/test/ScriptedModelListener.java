package dev.toolcall.test;

import java.util.Collection;
import java.util.List;
import java.util.Objects;

import dev.toolcall.concurrent.WaitingThread;

import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.TestExecutionListener;

/**
 * Gives each Spring test the {@link ScriptedModel} beans to itself, although the context
 * is shared, and fails a test that leaves its steps unused. Lends the thread of a test
 * that asks for it to the tools.
 */
class ScriptedModelListener implements TestExecutionListener {

	@Override
	public void beforeTestMethod(TestContext test) {
		models(test).forEach(ScriptedModel::beginTest);
		AutoConfigureScriptedModel options = TestContextAnnotationUtils.findMergedAnnotation(test.getTestClass(),
				AutoConfigureScriptedModel.class);
		WaitingThread.lend(options != null && options.toolsOnTestThread());
	}

	@Override
	public void afterTestMethod(TestContext test) {
		WaitingThread.lend(false);
		List<AssertionError> failures = models(test).stream()
			.map(ScriptedModel::endTest)
			.filter(Objects::nonNull)
			.toList();
		// A test that failed or was aborted leaves steps over as a matter of course.
		if (!failures.isEmpty() && test.getTestException() == null) {
			throw failures.get(0);
		}
	}

	private static Collection<ScriptedModel> models(TestContext test) {
		if (!test.hasApplicationContext()) {
			return List.of();
		}
		return BeanFactoryUtils
			.beansOfTypeIncludingAncestors(test.getApplicationContext(), ScriptedModel.class, false, false)
			.values();
	}

}
