package dev.toolcall.model;

/**
 * What a provider sent with a reply and needs to see again, such as signed reasoning.
 * Only the protocol that wrote it reads it.
 *
 * @param protocol the protocol that it came by
 * @param json the data, as JSON text
 */
public record ProviderData(String protocol, String json) {

}
