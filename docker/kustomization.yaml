# Withstand on Kubernetes, with a PostgreSQL and a Redis that you provide. docs/deploying.md has the steps.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: withstand

images:
  - name: withstand
    newName: registry.example.org/withstand
    newTag: 0.3.0

resources:
  - kubernetes/api.yaml
  - kubernetes/results.yaml
  - kubernetes/worker.yaml
  - kubernetes/sweeper.yaml
  - kubernetes/gateway.yaml
  - kubernetes/autoscaling.yaml
  - kubernetes/disruption.yaml
  - kubernetes/network.yaml

configMapGenerator:
  - name: withstand-settings
    literals:
      - WITHSTAND_PUBLIC_URL=https://wind.example.org
      - WITHSTAND_ALLOWED_HOSTS=wind.example.org
      - WITHSTAND_CORS_ORIGINS=
      - WITHSTAND_MAX_REQUEST_MB=16
      - WITHSTAND_MAX_UPLOAD_MB=200
      - WITHSTAND_DATABASE_URL_FILE=/secrets/database-url
      - WITHSTAND_REDIS_URL_FILE=/secrets/redis-url
      - WITHSTAND_PULSE_FILE=/tmp/pulse
  - name: withstand-gateway
    files:
      - default.conf.template=gateway.conf.template
