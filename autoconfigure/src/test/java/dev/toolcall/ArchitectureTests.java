package dev.toolcall;

import java.util.List;
import java.util.stream.Stream;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.toolcall.model.provider.Profile;
import dev.toolcall.model.provider.Profiles;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.stereotype.Component;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.methods;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

class ArchitectureTests {

	private static final List<String> CORE = List.of("dev.toolcall.concurrent..", "dev.toolcall.model",
			"dev.toolcall.model.provider", "dev.toolcall.model.wire", "dev.toolcall.model.dialect",
			"dev.toolcall.model.openai", "dev.toolcall.model.anthropic", "dev.toolcall.model.http",
			"dev.toolcall.model.routing", "dev.toolcall.schema.json", "dev.toolcall.schema.shape",
			"dev.toolcall.schema.raw", "dev.toolcall.schema.kotlin", "dev.toolcall.schema.types", "dev.toolcall.schema",
			"dev.toolcall.result", "dev.toolcall.tool..", "dev.toolcall.discovery..", "dev.toolcall.conversation..",
			"dev.toolcall.history..", "dev.toolcall.review..", "dev.toolcall.chat..", "dev.toolcall.endpoint..");

	private static final List<String> INTEGRATIONS = List.of("dev.toolcall.bridge..", "dev.toolcall.security..",
			"dev.toolcall.observation..", "dev.toolcall.actuate..", "dev.toolcall.mcp..", "dev.toolcall.search..",
			"dev.toolcall.test..", "dev.toolcall.processor..", "dev.toolcall.controller..", "dev.toolcall.web..");

	private static final JavaClasses classes = new ClassFileImporter()
		.withImportOption(new ImportOption.DoNotIncludeTests())
		.importUrl(Internal.class.getProtectionDomain().getCodeSource().getLocation());

	@Test
	void corePackagesUseOnlyThoseAboveThem() {
		for (int i = 0; i < CORE.size(); i++) {
			noClasses().that()
				.resideInAPackage(CORE.get(i))
				.should()
				.dependOnClassesThat()
				.resideInAnyPackage(CORE.subList(i + 1, CORE.size()).toArray(String[]::new))
				.orShould()
				.dependOnClassesThat()
				.resideInAnyPackage(INTEGRATIONS.toArray(String[]::new))
				.check(classes);
		}
	}

	@Test
	void coreImportsNothingFromSpringBoot() {
		noClasses().that()
			.resideInAnyPackage(CORE.toArray(String[]::new))
			.should()
			.dependOnClassesThat()
			.resideInAPackage("org.springframework.boot..")
			.check(classes);
	}

	@Test
	void nothingDependsOnTheWiring() {
		noClasses().that()
			.resideOutsideOfPackage("dev.toolcall.autoconfigure..")
			.should()
			.dependOnClassesThat()
			.resideInAPackage("dev.toolcall.autoconfigure..")
			.check(classes);
	}

	@Test
	void packagesHaveNoCycles() {
		slices().matching("dev.toolcall.(**)").should().beFreeOfCycles().check(classes);
	}

	@Test
	void everyPackageHasItsPlaceInTheOrder() {
		classes().should()
			.resideInAnyPackage(Stream.of(CORE, INTEGRATIONS, List.of("dev.toolcall", "dev.toolcall.autoconfigure.."))
				.flatMap(List::stream)
				.toArray(String[]::new))
			.check(classes);
	}

	@Test
	void noTwoClassesShareAName() {
		assertThat(classes.stream()
			.filter(JavaClass::isTopLevelClass)
			.map(JavaClass::getSimpleName)
			.filter((name) -> !name.equals("package-info"))).doesNotHaveDuplicates();
	}

	@Test
	void noCodecKnowsAProviderByName() {
		noClasses().that()
			.resideInAnyPackage("dev.toolcall.model.wire", "dev.toolcall.model.dialect", "dev.toolcall.model.openai",
					"dev.toolcall.model.anthropic")
			.should()
			.dependOnClassesThat()
			.belongToAnyOf(Profiles.class)
			.orShould()
			.callMethod(Profile.class, "name")
			.orShould()
			.callMethod(Profile.class, "label")
			.check(classes);
	}

	@Test
	void theLoopKnowsNothingOfConversations() {
		noClasses().that()
			.haveSimpleName("Loop")
			.should()
			.accessClassesThat()
			.resideInAnyPackage("dev.toolcall.conversation..", "dev.toolcall.history..")
			.check(classes);
	}

	@Test
	void beanMethodsAreNeitherPublicNorConditionalOnAClass() {
		methods().that()
			.areAnnotatedWith(Bean.class)
			.should()
			.bePackagePrivate()
			.andShould()
			.notBeAnnotatedWith(ConditionalOnClass.class)
			.check(classes);
	}

	@Test
	void postProcessorsAreMadeByStaticMethods() {
		methods().that()
			.areAnnotatedWith(Bean.class)
			.and()
			.haveRawReturnType(JavaClass.Predicates.assignableTo(BeanPostProcessor.class))
			.should()
			.beStatic()
			.check(classes);
	}

	@Test
	void nothingIsFoundByScanning() {
		noClasses().should().beAnnotatedWith(Component.class).check(classes);
	}

	@Test
	void caseIsNeverConvertedWithoutALocale() {
		noClasses().should()
			.callMethod(String.class, "toLowerCase")
			.orShould()
			.callMethod(String.class, "toUpperCase")
			.check(classes);
	}

}
