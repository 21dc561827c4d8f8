// What adapter.c and subscriber.c share. Debian: gcc libc6-dev libnats-dev libcjson-dev.
#include <cjson/cJSON.h>
#include <nats/nats.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void fail(const char *what, const char *why) {
  fprintf(stderr, "%s: %s\n", what, why);
  exit(2);
}

static void must(natsStatus status, const char *what) {
  if (status == NATS_OK) return;
  const char *detail = nats_GetLastError(NULL);
  fail(what, detail ? detail : natsStatus_GetText(status));
}

// NATS_URL names the server, if it is not on this machine's port 4222.
static natsConnection *connect_with(const char *public_key, const char *key_file) {
  const char *url = getenv("NATS_URL");
  natsOptions *options;
  natsConnection *nats;
  must(natsOptions_Create(&options), "options");
  must(natsOptions_SetURL(options, url ? url : NATS_DEFAULT_URL), "NATS_URL");
  must(natsOptions_SetNKeyFromSeed(options, public_key, key_file), key_file);
  must(natsOptions_SetMaxReconnect(options, -1), "options");
  must(natsConnection_Connect(&nats, options), "connecting");
  natsOptions_Destroy(options);
  return nats;
}

static cJSON *json_of(natsMsg *message) {
  return cJSON_ParseWithLength(natsMsg_GetData(message), natsMsg_GetDataLength(message));
}

static cJSON *field(const cJSON *object, const char *name) {
  return cJSON_GetObjectItemCaseSensitive(object, name);
}

static const char *text(const cJSON *object, const char *name) {
  const char *value = cJSON_GetStringValue(field(object, name));
  return value ? value : "";
}
