// Prints a destination's track changes: those that hold, and then each new one.
// It remembers nothing, so it takes the state at every start.
//   cc -o subscriber subscriber.c -lnats -lcjson
//   ./subscriber NAME PUBLIC_KEY KEY_FILE DESTINATION
#include "connect.h"

static void show(const char *label, const cJSON *event) {
  if (strcmp(text(event, "type"), "kulkutie.trackchange.v1") != 0) return;
  printf("%s: %s\n", label, text(field(field(event, "data"), "text"), "en"));
  fflush(stdout);
}

// Asks until the platform answers. Any refusal but 503 is final.
static cJSON *ask(natsConnection *nats, const char *subject, const char *request) {
  for (;; nats_Sleep(1000)) {
    natsMsg *reply;
    natsStatus status = natsConnection_RequestString(&reply, nats, subject, request, 10000);
    if (status != NATS_OK) {
      // A request that the key may not make only times out, and the connection has the cause.
      const char *cause;
      natsConnection_GetLastError(nats, &cause);
      fprintf(stderr, "waiting for %s: %s\n", subject, *cause ? cause : natsStatus_GetText(status));
      continue;
    }
    cJSON *answer = json_of(reply), *refusal = field(answer, "status");
    natsMsg_Destroy(reply);
    if (!refusal) return answer;
    if (refusal->valueint != 503) fail(subject, text(answer, "detail"));
    fprintf(stderr, "waiting for %s: %s\n", subject, text(answer, "detail"));
    cJSON_Delete(answer);
  }
}

static void take_state(natsConnection *nats, const char *name, const char *destination) {
  char subject[128], request[256] = "";
  snprintf(subject, sizeof subject, "kulkutie.state.%s", destination);
  for (bool more = true; more;) {
    cJSON *page = ask(nats, subject, request), *event;
    cJSON_ArrayForEach(event, field(page, "events")) show("state", event);
    more = field(page, "next") != NULL;
    double sequence = cJSON_GetNumberValue(field(page, "sequence"));
    if (more) snprintf(request, sizeof request, "{\"next\":\"%s\"}", text(page, "next"));
    else snprintf(request, sizeof request, "{\"consumer\":\"%s\",\"sequence\":%.0f}", name, sequence);
    cJSON_Delete(page);
  }
  // This moves our consumer to just after the state.
  cJSON_Delete(ask(nats, subject, request));
}

int main(int argc, char **argv) {
  if (argc != 5) fail("usage", "subscriber NAME PUBLIC_KEY KEY_FILE DESTINATION");
  const char *name = argv[1], *destination = argv[4];
  natsConnection *nats = connect_with(argv[2], argv[3]);
  take_state(nats, name, destination);

  // The platform makes the consumer. A subscriber's key may only bind to it.
  char stream[128], subject[128];
  snprintf(stream, sizeof stream, "KULKUTIE_OUT_%s", destination);
  snprintf(subject, sizeof subject, "kulkutie.out.%s.>", destination);
  jsCtx *js;
  jsSubOptions bind;
  natsSubscription *events;
  jsSubOptions_Init(&bind);
  bind.Stream = stream;
  bind.Consumer = name;
  must(natsConnection_JetStream(&js, nats, NULL), "JetStream");
  must(js_PullSubscribe(&events, js, subject, name, NULL, &bind, NULL), stream);

  for (;;) {
    natsMsgList batch = {0};
    natsStatus status = natsSubscription_Fetch(&batch, events, 1, 5000, NULL);
    if (status != NATS_OK) {
      if (status == NATS_TIMEOUT) continue;
      fprintf(stderr, "waiting for %s: %s\n", stream, natsStatus_GetText(status));
      nats_Sleep(1000);
      continue;
    }
    cJSON *event = json_of(batch.Msgs[0]);
    show("change", event);
    // Only when the work is done. If this is lost the event comes again, which does a screen no harm.
    natsMsg_Ack(batch.Msgs[0], NULL);
    cJSON_Delete(event);
    natsMsgList_Destroy(&batch);
  }
}
