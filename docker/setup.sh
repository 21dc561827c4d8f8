#!/bin/sh
# Makes the platform's key and the event log's certificate, unless they are there.
# EventStoreDB asks for a password only over TLS, so it needs a certificate even on a private network.
set -eu

# The services cannot see where their ports are published.
case "${KULKUTIE_PLAIN_NETWORK:-}@$BIND_ADDRESS" in
  true@* | 1@* | *@127.* | *@'[::1]') ;;
  *)
    if [ -z "${KULKUTIE_HTTP_CERT:-}" ] || ! grep -Eq '^[[:space:]]*tls[[:space:]:=]*[{]' "$(dirname "$0")/nats-server.conf"; then
      echo "Keys and tokens would travel without TLS at BIND_ADDRESS $BIND_ADDRESS; set KULKUTIE_HTTP_CERT and give" \
        "docker/nats-server.conf a tls block, or if the network is trusted, put KULKUTIE_PLAIN_NETWORK=true in .env" >&2
      exit 2
    fi
    ;;
esac

kulkutie access init

cd /certificates
# The server is another user, in this one's group.
if [ -f ca/ca.crt ]; then exec chmod 640 node.key; fi

# The authority signs this one certificate, and its key is thrown away.
authority=$(mktemp -d)
trap 'rm -r "$authority"' EXIT

# EventStoreDB reads only RSA keys.
openssl genpkey -quiet -algorithm RSA -out "$authority/ca.key"
openssl genpkey -quiet -algorithm RSA -out node.key
chmod 640 node.key
openssl req -x509 -days 3650 -key "$authority/ca.key" -out "$authority/ca.crt" \
  -subj '/CN=Kulkutie event log authority' \
  -addext 'keyUsage=critical,keyCertSign'
openssl req -x509 -days 3650 -key node.key -out node.crt -CA "$authority/ca.crt" -CAkey "$authority/ca.key" \
  -subj '/CN=eventstore' \
  -addext 'basicConstraints=critical,CA:FALSE' \
  -addext 'keyUsage=critical,digitalSignature,keyEncipherment' \
  -addext 'extendedKeyUsage=serverAuth,clientAuth' \
  -addext 'subjectAltName=DNS:eventstore,DNS:localhost'

# Last, so that a run that was cut short starts over.
install -D -m 644 "$authority/ca.crt" ca/ca.crt
echo "Made the event log's certificate."
