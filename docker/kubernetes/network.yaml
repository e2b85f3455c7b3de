# Withstand's pods may send and receive only what is listed here. Other pods of the namespace are left alone.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: withstand-only-names
spec:
  podSelector:
    matchLabels: {app: withstand}
  policyTypes: [Ingress, Egress]
  # To any address, since a cluster's name server may be a pod or the node itself.
  egress:
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: withstand-gateway
spec:
  podSelector:
    matchLabels: {app: withstand, part: gateway}
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{port: 8080, protocol: TCP}]
  egress:
    - to:
        - podSelector:
            matchLabels: {app: withstand}
            matchExpressions: [{key: part, operator: In, values: [api, results]}]
      ports: [{port: 8000, protocol: TCP}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: withstand-behind-the-gateway
spec:
  podSelector:
    matchLabels: {app: withstand}
    matchExpressions: [{key: part, operator: In, values: [api, results]}]
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: withstand, part: gateway}
        # Name the namespace of your Prometheus.
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports: [{port: 8000, protocol: TCP}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: withstand-stores
spec:
  podSelector:
    matchLabels: {app: withstand}
    matchExpressions: [{key: part, operator: In, values: [api, results, worker, sweeper]}]
  policyTypes: [Egress]
  # By port alone, since the addresses are yours. Change a port that differs, and narrow each rule with `to`.
  egress:
    - ports: [{port: 5432, protocol: TCP}]  # PostgreSQL
    - ports: [{port: 6379, protocol: TCP}]  # Redis
    - ports: [{port: 443, protocol: TCP}]  # the object store, the OIDC issuer and callbacks
