package dev.toolcall.autoconfigure;

import dev.toolcall.search.LuceneToolSearch;
import dev.toolcall.search.ToolSearch;
import dev.toolcall.search.ToolSearchFilter;
import dev.toolcall.tool.ToolRegistry;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * Auto-configuration for tool search. The filter is there even without Lucene, to refuse
 * a run that has too many tools.
 */
@AutoConfiguration(after = ToolcallAutoConfiguration.class)
@ConditionalOnBooleanProperty(name = "toolcall.enabled", matchIfMissing = true)
@ConditionalOnBean(ToolRegistry.class)
@EnableConfigurationProperties(ToolSearchProperties.class)
public final class ToolSearchAutoConfiguration {

	@Bean
	@ConditionalOnMissingBean
	ToolSearchFilter toolcallSearchFilter(ToolSearchProperties properties, ToolRegistry registry,
			ObjectProvider<ToolSearch> search) {
		return new ToolSearchFilter(
				new ToolSearchFilter.Settings(properties.enabled(), properties.maxResults(), properties.pinned()),
				registry, search.getIfAvailable());
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(
			name = { "org.apache.lucene.index.IndexWriter", "org.apache.lucene.analysis.en.EnglishAnalyzer" })
	static class LuceneConfiguration {

		@Bean
		@ConditionalOnMissingBean
		ToolSearch toolcallToolSearch(ToolRegistry registry) {
			return new LuceneToolSearch(registry);
		}

	}

}
